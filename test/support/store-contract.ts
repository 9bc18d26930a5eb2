import { expect, test } from 'vitest';
import { grammarId } from '../../src/compiler/grammar/canonical.js';
import { oneRule } from './lexers.js';

/** What every GrammarStore must do. `open` gives a new, empty one, and a way to overwrite what it keeps for an ID. */
export function storeContract(open) {
  const entry = (pattern, rest = {}) => [grammarId(oneRule(pattern)), { ...rest, ...oneRule(pattern) }];

  test.each([
    ['small', {}],
    ['of 3 MB', { description: 'é'.repeat(1_500_000) }],
  ])('creates, reads, lists and deletes a grammar that is %s', async (_size, rest) => {
    const { store } = await open();
    const [[id, grammar], [otherId, other]] = [entry('a', rest), entry('b')];
    expect([await store.read(id), await store.delete(id), await store.ids()]).toEqual([undefined, false, []]);
    expect([
      await store.create(id, grammar),
      await store.create(id, { ...grammar, name: 'later' }),
      await store.create(otherId, other),
    ]).toEqual([true, false, true]);
    expect([await store.read(id), await store.ids()]).toEqual([grammar, [id, otherId].sort()]);
    expect([await store.delete(id), await store.delete(id), await store.read(id), await store.ids()]).toEqual([
      true,
      false,
      undefined,
      [otherId],
    ]);
    expect(await store.create(id, grammar)).toBe(true);
  });

  test('is whole after writers race', async () => {
    const { store } = await open();
    const entries = [1, 2, 3].map((n) => entry('a', { description: String(n).repeat(1_200_000) }));
    expect(await Promise.all(entries.map(([id, grammar]) => store.create(id, grammar)))).toContain(true);
    expect(entries.map(([, grammar]) => grammar)).toContainEqual(await store.read(entries[0][0]));
  });

  test.each([
    ['a cut', (text) => text.slice(0, 16)],
    ['a key outside the ID', (text) => text.replace('"name"', '"nane"')],
    ['a value outside the ID', (text) => text.replace('"shop"', '7')],
  ])('reports %s as damage, and lets it be repaired', async (_, damage) => {
    const { store, overwrite } = await open();
    const [id, grammar] = entry('a', { name: 'shop' });
    await store.create(id, grammar);
    await overwrite(id, damage(JSON.stringify({ format: 1, id, grammar })));
    await expect(store.read(id)).rejects.toMatchObject({ code: 'grammar-damaged' });
    expect([await store.create(id, grammar), await store.read(id)]).toEqual([true, grammar]);
  });
}
