export function startThreads({ hands }) {
  hands.expect(Infinity);
  return Promise.all([...hands.threads].map(({ ready }) => ready));
}
