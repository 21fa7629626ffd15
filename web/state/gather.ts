/** Up to `count` more items of an iterator, which stays open for the rest. */
export async function gather<Item>(items: AsyncIterator<Item>, count = Infinity): Promise<Item[]> {
  const gathered: Item[] = [];
  while (gathered.length < count) {
    const next = await items.next();
    if (next.done) break;
    gathered.push(next.value);
  }
  return gathered;
}

/** Gives a function that has `work` run soon: once for any number of calls, and never twice at a time. */
export function coalesced(delay: number, work: () => Promise<void>): () => void {
  let state: "still" | "due" | "running" | "again" = "still";
  const run = async (): Promise<void> => {
    state = "running";
    // A daemon that is away shows in the status line, and all is loaded again when it is back.
    await work().catch(() => {});
    const again = (state as string) === "again";
    state = "still";
    if (again) ask();
  };
  const ask = (): void => {
    if (state === "still") setTimeout(() => void run(), delay);
    state = state === "running" || state === "again" ? "again" : "due";
  };
  return ask;
}
