/** An object of one of the kernel's classes, which kernel-border.ts lays out. A field that is not given is 0. */
export function wordsIn<Field extends string>(
  layout: Record<Field | 'words', number>,
  values: { [Name in NoInfer<Field>]?: number },
): number[] {
  const words: number[] = Array(layout.words).fill(0);
  for (const field of Object.keys(values) as Field[]) words[layout[field]] = values[field] ?? 0;
  return words;
}
