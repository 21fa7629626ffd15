const MOST_MESSAGES = 2500;
const MOST_BYTES = 8 * 1024 * 1024;

/** Whether so many messages are as much as is held in memory at once. */
export function isFull(messages: number, bytes: number): boolean {
  return messages >= MOST_MESSAGES || bytes >= MOST_BYTES;
}

/** Gathers items into loads of that size. */
export function* inLoads<Item extends { bytes: number }>(items: Iterable<Item>): Generator<Item[]> {
  let [load, bytes]: [Item[], number] = [[], 0];
  for (const item of items) {
    if (!isFull(load.push(item), (bytes += item.bytes))) continue;
    yield load;
    [load, bytes] = [[], 0];
  }
  if (load.length > 0) yield load;
}
