import { existsSync } from "node:fs";
import { complaintsOf, printComplaint } from "../../formats/complaints.ts";
import { messageOf } from "../../formats/errors.ts";
import { contains, countOf, numbersOf, parseRange } from "../../formats/ranges.ts";
import { restartLog } from "../store/changes.ts";
import { StorageError } from "../store/faults.ts";
import { hasGroups, insertGroup } from "../store/groups.ts";
import { setSpans } from "../store/mark-spans.ts";
import type { Store } from "../store/store.ts";
import { insertTombstone } from "../store/tombstones.ts";
import { allTopics, ensureTopic, saveTopic } from "../store/topics.ts";
import { jsonFile } from "./file.ts";
import { newsrcSchema, type Newsrc, type NewsrcGroup } from "./format.ts";

/** newsrc.json lags behind the change log, but never by this much. */
export const SEQ_LEAP = 1_000_000;

/**
 * Fills an empty database from newsrc.json, and says whether it did. Articles then get their numbers and marks back
 * as their sources give them again.
 */
export function restoreNewsrc(store: Store, file: string): boolean {
  if (!existsSync(file) || hasGroups(store) || allTopics(store).length > 0) return false;
  try {
    const newsrc = jsonFile(file);
    newsrc.read();
    const result = newsrcSchema.safeParse(newsrc.data);
    if (!result.success) throw new Error(complaintsOf(result.error).slice(0, 3).map(printComplaint).join("; "));
    store.write(() => restore(store, result.data));
    return true;
  } catch (error) {
    if (error instanceof StorageError) throw error;
    // Going on would overwrite the only record of the user's marks.
    const remedy = "Mend it, or move it away to start afresh.";
    throw new Error(
      `The database is empty or damaged, and ${file} cannot be restored: ${messageOf(error)}. ${remedy}`,
      {
        cause: error,
      },
    );
  }
}

function restore(store: Store, { seq, topics, groups }: Newsrc): void {
  for (const [index, { path, parameters = {} }] of topics.entries()) {
    saveTopic(store, { path, position: index + 1, parameters: JSON.stringify(parameters) });
    ensureTopic(store, path);
  }
  for (const [fullName, group] of Object.entries(groups)) restoreGroup(store, fullName, group);
  restartLog(store, seq + SEQ_LEAP);
}

function restoreGroup(store: Store, fullName: string, group: NewsrcGroup): void {
  const colon = fullName.indexOf(":");
  const definedBy = (["url", "regexp", "query"] as const).find((kind) => group[kind] !== undefined) ?? null;
  const high = Math.max(group.high ?? 0, parseRange(group.numbered?.numbers ?? "").at(-1)?.[1] ?? 0);
  if (group.topic) ensureTopic(store, group.topic);
  const groupId = insertGroup(store, {
    server: fullName.slice(0, colon),
    name: fullName.slice(colon + 1),
    level: group.level,
    levelChosen: Number(!group.levelIsDefault),
    topic: group.topic ?? null,
    parameters: JSON.stringify(group.parameters ?? {}),
    definition: definedBy && group[definedBy],
    definedBy,
    deleted: Number(group.removed ?? false),
    high,
    restoredHigh: high,
    numberOffset: group.numberOffset ?? 0,
  });
  for (const [mark, range] of Object.entries({ ...group.marks, read: group.read ?? "" })) {
    setSpans(store, groupId, mark, parseRange(range), true);
  }
  for (const [fact, range] of Object.entries(group.scoring ?? {}))
    setSpans(store, groupId, `~${fact}`, parseRange(range), true);
  if (group.numbered) restoreNumbers(store, groupId, fullName, group.numbered, group.absent);
}

function restoreNumbers(
  store: Store,
  groupId: number,
  fullName: string,
  numbered: NonNullable<NewsrcGroup["numbered"]>,
  absent: NewsrcGroup["absent"],
): void {
  const [numbers, dropped] = [parseRange(numbered.numbers), parseRange(numbered.forgotten ?? "")];
  const fingerprints = (numbered.fingerprints.match(/\b[\da-f]{1,14}\b/g) ?? []).reverse();
  if (fingerprints.length !== countOf(numbers))
    throw new Error(`"${fullName}" does not have one fingerprint for each number`);
  for (const number of numbersOf(numbers)) {
    const fingerprint = parseInt(fingerprints.pop() ?? "", 16);
    const forgotten = Number(contains(dropped, number));
    insertTombstone(store, {
      groupId,
      number,
      ownNumber: 1,
      key: null,
      fingerprint,
      marks: absent?.[number]?.join("\t") ?? null,
      forgotten,
    });
  }
}
