// Counts the moves that are looked up. Tests of linear time read the count, and it cuts a costly scan into slices, so
// that the host gets to serve others in between.
const STEPS_PER_SLICE = 1 << 20;

let steps: i64 = 0;
let sliceEnd: i64 = 0;

export function countSteps(count: i32): void {
  steps += count;
}

export function resetSteps(): void {
  steps = 0;
  sliceEnd = STEPS_PER_SLICE;
}

export function isSliceOver(): bool {
  return steps >= sliceEnd;
}

export function renewSlice(): void {
  if (isSliceOver()) sliceEnd = steps + STEPS_PER_SLICE;
}

export function stepsTaken(): f64 {
  return f64(steps);
}
