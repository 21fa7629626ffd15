import { fromNumbers, fromSpans, printRange, type Range } from "../../formats/ranges.ts";
import { parseParameters, type Parameters } from "../groups/parameters.ts";
import { topicTree } from "../groups/topics.ts";
import { marksOf } from "../store/article-row.ts";
import { latestSeq } from "../store/changes.ts";
import { groupsWithState, type GroupRow } from "../store/groups.ts";
import { printedMarks } from "../store/mark-spans.ts";
import { Store } from "../store/store.ts";
import { markedTombstones, numberedAfter } from "../store/tombstones.ts";
import { jsonFile } from "./file.ts";
import type { Newsrc, NewsrcGroup } from "./format.ts";

const PAGE = 5000;

/** Runs in a worker, on a connection of its own. Gives the milliseconds that it took. */
export function writeNewsrc(databaseFile: string, file: string): number {
  const start = performance.now();
  const store = new Store(databaseFile, "read");
  const newsrc = jsonFile(file);
  try {
    newsrc.data = store.snapshot(() => describe(store));
  } finally {
    store.close();
  }
  newsrc.write();
  return performance.now() - start;
}

function describe(store: Store): Newsrc {
  return {
    version: 1,
    seq: latestSeq(store),
    topics: topicTree(store).map(({ path, parameters }) => ({ path, parameters: unlessEmpty(parameters) })),
    groups: Object.fromEntries(groupsWithState(store).map((group) => [group.fullName, describeGroup(store, group)])),
  };
}

function describeGroup(store: Store, group: GroupRow): NewsrcGroup {
  const { read, ...marks } = printedMarks(store, group.id);
  const scoring = Object.entries(printedMarks(store, group.id, "private")).map(
    ([mark, range]) => [mark.slice(1), range] as const,
  );
  return {
    level: group.level,
    levelIsDefault: !group.levelChosen || undefined,
    topic: group.topic ?? undefined,
    parameters: unlessEmpty(group.parameters),
    ...(group.definedBy && { [group.definedBy]: group.definition }),
    removed: group.deleted === 1 || undefined,
    read,
    marks: Object.keys(marks).length > 0 ? marks : undefined,
    scoring: scoring.length > 0 ? Object.fromEntries(scoring) : undefined,
    absent: describeAbsent(store, group),
    high: group.high || undefined,
    numberOffset: group.numberOffset || undefined,
    numbered: describeNumbers(store, group),
  };
}

function describeNumbers(store: Store, group: GroupRow): NewsrcGroup["numbered"] {
  const pages: { numbers: Range; forgotten: Range; fingerprints: string }[] = [];
  for (let after: number | undefined = 0; after !== undefined;) {
    const { numbers, forgotten, fingerprints } = numberedAfter(store, group.id, after, PAGE);
    if (numbers.length > 0)
      pages.push({ numbers: fromNumbers(numbers), forgotten: fromNumbers(forgotten), fingerprints });
    after = numbers[PAGE - 1];
  }
  if (pages.length === 0) return undefined;
  return {
    numbers: printRange(fromSpans(pages.flatMap((page) => page.numbers))),
    forgotten: printRange(fromSpans(pages.flatMap((page) => page.forgotten))) || undefined,
    fingerprints: pages.map((page) => page.fingerprints).join(" "),
  };
}

function describeAbsent(store: Store, group: GroupRow): NewsrcGroup["absent"] {
  const entries = Array.from(markedTombstones(store, group.id), (each) => [each.number, marksOf(each)] as const);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function unlessEmpty(parameters: string): Parameters | undefined {
  return parameters === "{}" ? undefined : parseParameters(parameters);
}
