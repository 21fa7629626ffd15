import type { ServerConfig } from "../../config/config.ts";
import { parseRange, printRange, union } from "../../formats/ranges.ts";
import { requireGroup, saveSettings, type GroupPatch } from "../groups/groups.ts";
import { parseParameters } from "../groups/parameters.ts";
import { groupByName, insertGroup, Level, type GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import type { Store } from "../store/store.ts";
import { importMarks, markSteps, startMarking, type MarkRanges } from "./import-marks.ts";
import { followGnus, recall, remember, type Remembered } from "./memory.ts";
import type { PlannedGroup } from "./plan.ts";

const RENUMBERED = "marks: the source has renumbered this group, so Gnus's numbers may mean other articles";
const OWN_NUMBERS = "the marks of articles that tidings numbered itself, as in a plain mbox or a compacted group";

export const memoryKey = (fullName: string, where: string): string => JSON.stringify([fullName, where]);

/** Takes in one group. A crash leaves the memory of it as it was, so the next import does the rest. */
export async function importGroup(
  store: Store,
  server: ServerConfig,
  planned: PlannedGroup,
  omit: (why: string) => void,
): Promise<void> {
  const fullName = `${server.name}:${planned.name}`;
  const key = memoryKey(fullName, planned.where);
  const before = recall(store, key);
  // The user has purged it since.
  if (before && !groupByName(store, fullName)) return;

  const { group, now, steps } = Ledger.write(store, (ledger) => {
    if (!groupByName(store, fullName))
      insertGroup(store, { server: server.name, name: planned.name, level: Level.killed, listed: 0 });
    const row = requireGroup(store, fullName, { evenDeleted: true });
    const [old, marks] = marksBeforeAndNow(row, before, planned, omit);
    const printed = Object.fromEntries(Array.from(marks, ([mark, range]) => [mark, printRange(range)]));
    const said = { ...before, ...planned.settings, level: levelOf(planned, before, row), marks: printed };
    const patch = patchFor(row, before ?? {}, said, omit);
    if (Object.keys(patch).length > 0) saveSettings(store, row, patch);
    const left = startMarking(ledger, row, markSteps(old, marks));
    if (left.length === 0) remember(store, key, said);
    return { group: row, now: said, steps: left };
  });
  if (await importMarks(store, group.id, steps)) omit(OWN_NUMBERS);
  remember(store, key, now);
}

function marksBeforeAndNow(
  group: GroupRow,
  before: Remembered | undefined,
  planned: PlannedGroup,
  omit: (why: string) => void,
): [MarkRanges, MarkRanges] {
  const old: MarkRanges = new Map(Object.entries(before?.marks ?? {}).map(([mark, text]) => [mark, parseRange(text)]));
  // What was once read stays so: this file may be an older one, or another machine's.
  const marks = new Map(planned.marks ?? old).set("read", union(old.get("read") ?? [], planned.read ?? []));
  if (group.numberOffset === 0) return [old, marks];
  if (markSteps(old, marks).length > 0) omit(RENUMBERED);
  return [old, old];
}

/** A plain .newsrc tells only whether a group is subscribed, so a level that agrees with it stays. */
function levelOf({ level, settings }: PlannedGroup, before: Remembered | undefined, group: GroupRow): number {
  const known = before?.level ?? (group.levelChosen ? group.level : level);
  const agrees = known <= Level.lastSubscribed === level <= Level.lastSubscribed;
  return !settings && level < Level.zombie && agrees ? known : level;
}

function patchFor(group: GroupRow, before: Remembered, now: Remembered, omit: (why: string) => void): GroupPatch {
  const kept = (key: string): void => omit(`Gnus's ${key}, since you have set another here`);
  const here = { level: group.levelChosen ? group.level : before.level, topic: group.topic ?? undefined };
  const placing = ({ level, topic }: Remembered): Record<string, unknown> => ({ level, topic });
  const parameters = followGnus(before.parameters ?? {}, now.parameters ?? {}, parseParameters(group.parameters), kept);
  return {
    ...(followGnus(placing(before), placing(now), here, kept) as GroupPatch),
    ...(Object.keys(parameters).length > 0 && { parameters }),
  };
}
