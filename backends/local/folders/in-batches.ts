import { BATCH } from "../batch-size.ts";
import { readAhead } from "../read-ahead.ts";

/** Batches start small and double, so that scoring and storing need not wait for a whole one. */
const FIRST_BATCH = 200;

/** Has `read` work through the items, one batch ahead of the caller. Gives at least one reading, even of nothing. */
export async function* inBatches<Item, Reading extends { taken: number }>(
  items: readonly Item[],
  read: (items: Item[]) => Promise<Reading>,
  signal: AbortSignal,
): AsyncGenerator<Reading & { remaining: number }> {
  const readFrom = (first: number) => read(items.slice(first, first + Math.min(FIRST_BATCH + first, BATCH.articles)));
  let done = 0;
  for (let next: Promise<Reading> | null = readFrom(0); next;) {
    const reading: Reading = await next;
    signal.throwIfAborted();
    done += reading.taken;
    next = done < items.length ? readAhead(readFrom(done)) : null;
    yield { ...reading, remaining: items.length - done };
  }
}
