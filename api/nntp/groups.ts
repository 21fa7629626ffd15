import { subscribedGroups } from "../../daemon/reading/subscribed.ts";
import { arrivalTime, firstIdSince } from "../../daemon/store/arrival-order.ts";
import { articlesArrived, numberBeside, numbersIn } from "../../daemon/store/articles.ts";
import type { GroupRow } from "../../daemon/store/groups.ts";
import { SLICE } from "../../daemon/store/slices.ts";
import type { Store } from "../../daemon/store/store.ts";
import type { Span } from "../../formats/ranges.ts";
import { compileWildmat } from "../../formats/wildmat.ts";
import { flat, Rejection, textBlock, type Block } from "./answer.ts";
import { FIELD_NAMES, OVERVIEW_FORMAT } from "./fields.ts";
import { findNewsgroup, newsgroupName } from "./names.ts";
import { parseSpan, selectedGroup, type Command, type Place } from "./place.ts";

const NUMBERS_AT_ONCE = 5000;

const LISTS: Record<string, (store: Store, argument?: string) => Block> = {
  ACTIVE: (store, wildmat) => groupLines(store, wildmat, (group) => activeLine(store, group)),
  "ACTIVE.TIMES": (store, wildmat) =>
    groupLines(store, wildmat, (group) => {
      const since = knownSince(store, group);
      return since === undefined ? undefined : ` ${Math.floor(since / 1000)} tidings`;
    }),
  COUNTS: (store, wildmat) => groupLines(store, wildmat, (group) => activeLine(store, group, group.total)),
  HEADERS: (_, form = "RANGE") => textBlock(/^msgid$/i.test(form) ? [":", ":bytes", ":lines"] : FIELD_NAMES),
  NEWSGROUPS: (store, wildmat) =>
    groupLines(store, wildmat, (group) => `\t${flat(group.title || group.description || group.name)}`),
  "OVERVIEW.FMT": () => textBlock(OVERVIEW_FORMAT),
  SUBSCRIPTIONS: (store, wildmat) => groupLines(store, wildmat, () => ""),
};

export const LIST_KEYWORDS = Object.keys(LISTS);

export const groupCommands: Record<string, Command> = {
  GROUP: { usage: "GROUP", run: async (place, [name]) => enter(place, await namedGroup(place, name)) },
  LISTGROUP: {
    usage: "[GROUP [RANGE]]",
    async run(place, [name, range = "1-"]) {
      const [span, group] = [parseSpan(range), await namedGroup(place, name)];
      return [enter(place, group), numberLines(place.parts.store, group, span)];
    },
  },
  LIST: {
    usage: "[KEYWORD [ARGUMENT]]",
    run({ parts }, [keyword = "ACTIVE", argument]) {
      const list = LISTS[keyword.toUpperCase()];
      return list ? ["215 The list follows", list(parts.store, argument)] : `501 Use ${LIST_KEYWORDS.join(", ")}`;
    },
  },
  NEWGROUPS: {
    usage: "DATE TIME [GMT]",
    run({ parts: { store, servers } }, words) {
      const time = parseTime(words, servers.now());
      const print = (group: GroupRow): string | undefined =>
        (knownSince(store, group) ?? -Infinity) >= time ? activeLine(store, group) : undefined;
      return ["231 New groups follow", groupLines(store, "*", print)];
    },
  },
  NEWNEWS: {
    usage: "WILDMAT DATE TIME [GMT]",
    run: ({ parts: { store, servers } }, [wildmat = "", ...words]) => [
      "230 New articles follow",
      textBlock(newMessageIds(store, wildmat, firstIdSince(store, parseTime(words, servers.now())))),
    ],
  },
};

async function namedGroup(place: Place, name: string | undefined): Promise<GroupRow> {
  const group = name === undefined ? selectedGroup(place) : await findNewsgroup(place.parts.store, name);
  if (!group) throw new Rejection("411 No subscribed group has that name");
  return group;
}

function enter(place: Place, group: GroupRow): string {
  const [low, high] = waterMarks(place.parts.store, group);
  place.groupId = group.id;
  place.number = low <= high ? low : undefined;
  return `211 ${group.total} ${low} ${high} ${newsgroupName(group)}`;
}

/** In an empty group the low one is above the high one (RFC 3977, section 6.1.1.2). */
function waterMarks(store: Store, { id, high }: GroupRow): Span {
  return [numberBeside(store, id, "after", 0) ?? high + 1, numberBeside(store, id, "before", Infinity) ?? high];
}

function activeLine(store: Store, group: GroupRow, ...count: number[]): string {
  return ` ${[...waterMarks(store, group).toReversed(), ...count].join(" ")} n`;
}

/** A news group is listed long before it is subscribed to, so to a reader it is new when its first article comes. */
function knownSince(store: Store, group: GroupRow): number | undefined {
  return arrivalTime(store, group.id, "first");
}

/** For each group that matches, its name and what `print` gives, if that is anything. */
function groupLines(store: Store, wildmat = "*", print: (group: GroupRow) => string | undefined): Block {
  async function* lines(): AsyncGenerator<string> {
    for await (const group of matchingGroups(store, wildmat)) {
      const rest = print(group);
      if (rest !== undefined) yield newsgroupName(group) + rest;
    }
  }
  return textBlock(lines());
}

async function* matchingGroups(store: Store, wildmat: string): AsyncGenerator<GroupRow> {
  const matches = compileWildmat([wildmat]);
  for await (const group of subscribedGroups(store)) if (matches(newsgroupName(group))) yield group;
}

async function* numberLines(store: Store, group: GroupRow, [low, high]: Span): AsyncGenerator<string> {
  for (let next = low; next <= high; await store.turn()) {
    const numbers = numbersIn(store, group.id, [next, high], NUMBERS_AT_ONCE);
    if (numbers.length > 0) yield `${numbers.join("\r\n")}\r\n`;
    next = (numbers[NUMBERS_AT_ONCE - 1] ?? Infinity) + 1;
  }
}

async function* newMessageIds(store: Store, wildmat: string, firstId: number): AsyncGenerator<string> {
  for await (const group of matchingGroups(store, wildmat)) {
    for (let after: number | undefined = firstId - 1; after !== undefined; await store.turn()) {
      const rows = articlesArrived(store, group.id, after, SLICE);
      yield* rows.map((row) => row.messageId);
      after = rows[SLICE - 1]?.id;
    }
  }
}

/** RFC 3977, section 7.3.2. Without GMT the time is local. */
function parseTime(words: string[], now: number): number {
  const [, century, year, month, day, hour, minute, second, zone] =
    /^(\d\d)?(\d\d)(\d\d)(\d\d) (\d\d)(\d\d)(\d\d)( GMT| UTC)?$/i.exec(words.join(" ")) ?? [];
  const thisYear = new Date(now).getUTCFullYear();
  const fullYear = century ? century + year : thisYear - ((thisYear - Number(year)) % 100);
  const time = year ? Date.parse(`${fullYear}-${month}-${day}T${hour}:${minute}:${second}${zone ? "Z" : ""}`) : NaN;
  if (Number.isNaN(time)) throw new Rejection("501 Expected a time such as 20240301 090000 GMT");
  return time;
}
