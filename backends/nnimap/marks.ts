import type { MailboxObject } from "imapflow";
import { fromNumbers, type Range } from "../../formats/ranges.ts";
import type { Marked, MarkOrder } from "../backend.ts";
import { CommandRefused } from "./failures.ts";
import { fetchRows, type Wanted } from "./fetch.ts";
import { flagChooser, markOf, marksOf } from "./flags.ts";
import type { Session } from "./session.ts";
import { keyOf, partsOf, printUids, uidOf, uidsOf, validityOf } from "./uids.ts";

/** Response codes (RFC 5530) that say that trying again is of no use. */
const FOR_GOOD = ["NOPERM", "CANNOT", "READ-ONLY"];

export const wantedMarks: Wanted<string[]> = { query: { flags: true }, read: ({ flags }) => flags && marksOf(flags) };
const wantedFlags: Wanted<Set<string>> = { query: { flags: true }, read: ({ flags }) => flags };

/** Gives a function from a mark to the flag that the folder keeps for it, if it can keep one. */
export function flagsIn(session: Session, folder: MailboxObject): (mark: string) => string | undefined {
  const flagOf = flagChooser(folder.flags);
  const { permanentFlags } = folder;
  return (mark) => {
    const flag = flagOf(mark);
    // Gmail expunges at once what gets \Deleted, and the mark must be one that can be undone.
    if (flag === undefined || (session.isGmail && mark === "deleted")) return undefined;
    return !permanentFlags || permanentFlags.has(flag) || permanentFlags.has("\\*") ? flag : undefined;
  };
}

/** Adds and removes single flags, and never sets a message's flags as a whole. */
export async function setMarks(session: Session, name: string, orders: MarkOrder[]): Promise<Marked[]> {
  const folder = await session.open(name, "write");
  const articles = orders.map(({ article }) => article);
  const uids = uidsOf(articles, folder);
  const [present, flagOf] = [await fetchRows(session, folder, uids, wantedFlags), flagsIn(session, folder)];

  const plan = { remove: new Map<string, number[]>(), add: new Map<string, number[]>() };
  for (const { article, add, remove } of folder.readOnly ? [] : orders) {
    const uid = uidOf(article, folder) ?? 0;
    const flags = present.get(uid);
    if (!flags) continue;
    const held = marksOf(flags);
    for (const flag of flags) if (remove.includes(markOf(flag) ?? "")) file(plan.remove, flag, uid);
    for (const flag of add.flatMap((mark) => (held.includes(mark) ? [] : (flagOf(mark) ?? []))))
      file(plan.add, flag, uid);
  }
  for (const change of ["remove", "add"] as const) {
    for (const [flag, some] of plan[change])
      await storeFlag(session, folder, fromNumbers(some), change, flag).catch((error) => passOver(error, flag));
  }
  const after = await fetchRows(session, folder, uids, wantedMarks);
  return Array.from(after, ([uid, marks]) => ({ key: keyOf(validityOf(folder), uid), marks }));
}

export async function storeFlag(
  session: Session,
  { path }: MailboxObject,
  uids: Range,
  change: "add" | "remove",
  flag: string,
): Promise<void> {
  const command = change === "add" ? "messageFlagsAdd" : "messageFlagsRemove";
  for (const part of partsOf(uids)) {
    await session.run(`${change} the flag ${flag} in "${path}"`, (client) =>
      client[command](printUids(part), [flag], { uid: true, silent: true }),
    );
  }
}

function file(uidsByFlag: Map<string, number[]>, flag: string, uid: number): void {
  const uids = uidsByFlag.get(flag) ?? [];
  uids.push(uid);
  uidsByFlag.set(flag, uids);
}

/** A server may have no room for a keyword, or find it too long. Such a mark stays with us alone. */
function passOver(error: unknown, flag: string): void {
  const cannotHold = error instanceof CommandRefused && (!flag.startsWith("\\") || FOR_GOOD.includes(error.code ?? ""));
  if (!cannotHold) throw error;
}
