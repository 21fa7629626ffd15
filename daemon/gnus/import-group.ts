import type { ServerConfig } from "../../config/config.ts";
import { parseRange, printRange, union } from "../../formats/ranges.ts";
import { saveSettings, type GroupPatch } from "../groups/groups.ts";
import { parseParameters } from "../groups/parameters.ts";
import { groupByName, insertGroup, Level, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { importMarks, type MarkRanges } from "./import-marks.ts";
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
  const group = store.write(() => {
    const known = groupByName(store, fullName);
    if (!known && !before)
      insertGroup(store, { server: server.name, name: planned.name, level: Level.killed, listed: 0 });
    return groupByName(store, fullName);
  });
  // The user has purged it since.
  if (!group) return;

  const now: Remembered = { ...before, ...planned.settings, level: levelOf(planned, before, group) };
  const patch = patchFor(group, before ?? {}, now, omit);
  if (Object.keys(patch).length > 0) saveSettings(store, group, patch);

  const old: MarkRanges = new Map(Object.entries(before?.marks ?? {}).map(([mark, text]) => [mark, parseRange(text)]));
  // What was once read stays so: this file may be an older one, or another machine's.
  const marks = new Map(planned.marks ?? old).set("read", union(old.get("read") ?? [], planned.read ?? []));
  if (group.numberOffset === 0) {
    if (await importMarks(store, group, old, marks)) omit(OWN_NUMBERS);
    now.marks = Object.fromEntries(Array.from(marks, ([mark, range]) => [mark, printRange(range)]));
  } else if ([...marks.values()].some((range) => range.length > 0)) omit(RENUMBERED);
  remember(store, key, now);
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
