/** Works on a few items at a time. After a failure it lets the rest of the group end. */
export async function inGroups<Item, Result>(
  items: Item[],
  size: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let first = 0; first < items.length; first += size) {
    const group = items.slice(first, first + size).map(work);
    await Promise.allSettled(group);
    results.push(...(await Promise.all(group)));
  }
  return results;
}
