/** Mulberry32. Each named `stream` of a seed is independent of the others. */
export function seeded(seed, stream = '') {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  for (const byte of Buffer.from(stream)) state = Math.imul(state ^ byte, 0x01000193);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  const shuffle = (items) => {
    for (let i = items.length - 1; i > 0; i--) {
      const j = below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  };
  return { next, below, shuffle, chance: (p) => next() < p, pick: (all) => all[below(all.length)] };
}
