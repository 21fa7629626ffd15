import { once } from "node:events";
import { setTimeout as pause } from "node:timers/promises";
import { SourceError } from "../source-error.ts";
import type { Account } from "./account.ts";
import type { Session } from "./session.ts";

const [SHORTEST_WAIT, LONGEST_WAIT] = [1000, 300_000];

/** Keeps a connection in IDLE on a folder until the account is closed. Failures are left for the syncs to report. */
export async function watchFolder(account: Account, name: string, changed: () => void): Promise<void> {
  for (let wait = SHORTEST_WAIT; !account.closed.aborted; wait = Math.min(2 * wait, LONGEST_WAIT)) {
    const started = performance.now();
    const error = await follow(account, name, changed).catch((failure: unknown) => failure);
    if (performance.now() - started > wait + account.options.timeout) wait = SHORTEST_WAIT;
    // A login that was refused is not sent again until it has worked for a sync.
    if (error instanceof SourceError && error.permanent)
      await once(account, "login", { signal: account.closed }).catch(() => {});
    else await pause(wait, undefined, { signal: account.closed }).catch(() => {});
  }
}

async function follow(account: Account, name: string, changed: () => void): Promise<never> {
  // QRESYNC would only make expunges more costly to hear of.
  const session = await account.connect(account.closed, { qresync: false });
  try {
    await session.open(name, "read");
    session.client.on("exists", changed).on("expunge", changed).on("flags", changed);
    // Catches up on what came while nobody was watching.
    changed();
    for (;;) {
      await idle(session, account.options.keepAlive);
      await session.ping();
    }
  } finally {
    session.close();
  }
}

/** A dead connection looks just like a quiet one, so IDLE is left after a while. Without IDLE, imapflow polls. */
function idle({ client }: Session, time: number): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      client.off("close", end);
      resolve();
    };
    const timer = setTimeout(end, time);
    client.on("close", end).idle().catch(end);
  });
}
