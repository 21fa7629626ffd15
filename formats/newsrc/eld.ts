import { excerpt, FormatError } from "../errors.ts";
import type { Datum } from "../lisp/datum.ts";
import { printDatum } from "../lisp/print.ts";
import { readForms } from "../lisp/read.ts";
import type { Range, Span } from "../ranges.ts";
import { articleRange, integerOf, itemsOf, NIL, pairOf, restOf, textOf } from "./data.ts";
import { translateParameters } from "./parameters.ts";
import { placeGroup } from "./servers.ts";
import type { GnusGroup, GnusParameters, GnusServer, GnusState, GnusTopic, Omission } from "./state.ts";

type Complain = (why: string) => void;

/** Gnus's notes on which numbers exist. */
const NOT_MARKS = new Set(["unexist", "uid", "active"]);
const LARGEST_SCORE = 999_999_999_999;

/** Reads Gnus's own state file. */
export function parseEld(text: string): GnusState {
  const omissions: Omission[] = [];
  const omitAt =
    (where: string): Complain =>
    (why) =>
      void omissions.push({ where, why });
  const variables = readVariables(text, omitAt);
  if (!variables.has("gnus-newsrc-alist") && !variables.has("gnus-newsrc-file-version"))
    throw new FormatError("it does not set gnus-newsrc-alist, so it is not a .newsrc.eld");
  const listed = (name: string): Datum[] => itemsOf(variables.get(name));
  if (variables.has("gnus-newsrc-options")) omitAt("options")('use the server\'s "subscribe" patterns');

  const { topics, inRoot } = readTopics(variables.get("gnus-topic-topology"), omitAt);
  const topicOf = membership(listed("gnus-topic-alist"), topics);
  const methods = namedMethods(listed("gnus-server-alist"));
  const servers = new Map<string, GnusServer>();
  const seen = new Set(["dummy.group"]);
  const isNew = (name: string): boolean => name !== "" && seen.size < seen.add(name).size;

  for (const info of listed("gnus-newsrc-alist")) {
    const [first, , , , method, parameters] = itemsOf(info);
    if (first?.type !== "string") omitAt("gnus-newsrc-alist")(`${excerpt(printDatum(info))} is not a group`);
    if (first?.type !== "string" || !isNew(first.value)) continue;
    const { server, name } = placeGroup(servers, first.value, methods.get(textOf(method)) ?? method);
    if (itemsOf(parameters).some((entry) => textOf(itemsOf(entry)[0]) === "uidvalidity")) server.backend ??= "nnimap";
    if (server.backend === "nndraft") continue;
    const [topic = [], omit] = [topicOf.get(first.value), omitAt(first.value)];
    const own = translateParameters(parameters, omit);
    server.groups.push({
      name,
      topic,
      ...readInfo(info, omit),
      parameters: topic.length > 0 ? own : { ...inRoot, ...own },
    });
  }
  for (const [variable, list] of [
    ["gnus-zombie-list", "zombies"],
    ["gnus-killed-list", "killed"],
  ] as const) {
    for (const fullName of listed(variable)
      .flatMap((item) => textOf(item) ?? [])
      .filter(isNew)) {
      const { server, name } = placeGroup(servers, fullName);
      server[list].push(name);
    }
  }
  return { kind: "eld", servers: [...servers.values()], topics, omissions };
}

function readVariables(text: string, omitAt: (where: string) => Complain): Map<string, Datum> {
  const variables = new Map<string, Datum>();
  for (const form of readForms(text)) {
    const [head, ...rest] = itemsOf(form);
    if (textOf(head) !== "setq")
      omitAt(`line ${form.line}`)(`${excerpt(printDatum(form))} is code, which is never run`);
    for (let index = 0; textOf(head) === "setq" && index < rest.length; index += 2) {
      const [name = "", value = NIL] = [textOf(rest[index]), rest[index + 1]];
      const [operator, quoted = NIL] = itemsOf(value);
      if (operator === undefined || textOf(operator) === "quote") variables.set(name, operator ? quoted : value);
      else omitAt(`line ${form.line}`)(`${name} is set by code, which is never run`);
    }
  }
  return variables;
}

/** A group names its method by the server's entry in this list, or as `BACKEND:NAME`. */
function namedMethods(entries: Datum[]): Map<string | undefined, Datum> {
  return new Map(
    entries.flatMap((entry) => {
      const [label, backend, name] = itemsOf(entry).map(textOf);
      return [label ?? "", `${backend}:${name}`].map((key) => [key, restOf(entry)] as const);
    }),
  );
}

/** The root topic holds everything, so it is no step in a path, and its parameters go to what lies directly in it. */
function readTopics(
  root: Datum | undefined,
  omitAt: (where: string) => Complain,
): { topics: GnusTopic[]; inRoot: GnusParameters } {
  const nameOf = (node?: Datum): string => textOf(itemsOf(itemsOf(node)[0])[0]) ?? "";
  const parametersOf = (node?: Datum): GnusParameters =>
    translateParameters(itemsOf(itemsOf(node)[0])[3], omitAt(`topic ${nameOf(node)}`));
  const below = (node: Datum | undefined, above: string[], inherited: GnusParameters): GnusTopic[] =>
    itemsOf(restOf(node)).flatMap((child) => {
      const path = [...above, nameOf(child)];
      return [{ path, parameters: { ...inherited, ...parametersOf(child) } }, ...below(child, path, {})];
    });
  const inRoot = parametersOf(root);
  return { topics: below(root, [], inRoot), inRoot };
}

/** Gnus lets a group be in several topics. It goes in the first. */
function membership(entries: Datum[], topics: GnusTopic[]): Map<string | undefined, string[]> {
  const members = new Map(entries.map((entry) => [textOf(itemsOf(entry)[0]), itemsOf(restOf(entry))]));
  return new Map(
    topics
      .toReversed()
      .flatMap(({ path }) => (members.get(path.at(-1)) ?? []).map((name) => [textOf(name), path] as const)),
  );
}

function readInfo(info: Datum, omit: Complain): Pick<GnusGroup, "level" | "marks" | "scores"> {
  const [, rank, read = NIL, lists] = itemsOf(info);
  const level = integerOf(rank) ?? integerOf(itemsOf(rank)[0]);
  if (level === undefined) omit("its level cannot be read, so it gets 3");
  if (integerOf(restOf(rank))) omit("a group's rank within its level: tidings has only levels");
  const marks = new Map([["read", readRange(read, "read", omit)]]);
  let scores: GnusGroup["scores"] = [];
  for (const list of itemsOf(lists)) {
    const [mark, value] = [textOf(itemsOf(list)[0]), restOf(list)];
    if (mark === undefined || mark === "read" || NOT_MARKS.has(mark)) continue;
    const pairs = (): Span[] =>
      itemsOf(value)
        .map(pairOf)
        .filter((pair) => pair !== undefined);
    if (mark === "score")
      scores = pairs().flatMap(([at, score]) => (Math.abs(score) <= LARGEST_SCORE ? [[at, score]] : []));
    else if (mark !== "bookmark") marks.set(mark, readRange(value, mark, omit));
    else if (pairs().length > 0) {
      marks.set(mark, articleRange(pairs().map(([article]) => [article, article])));
      omit("a bookmark's place within its article; the article gets the mark");
    }
  }
  return { level: Math.min(Math.max(level ?? 3, 1), 9), marks: Object.fromEntries(marks), scores };
}

/** A range is a list of numbers and pairs, or one pair by itself. */
function readRange(datum: Datum, mark: string, omit: Complain): Range {
  const parts = datum.type === "list" && !datum.tail ? datum.items : [datum];
  return articleRange(
    parts.flatMap((part): Span[] => {
      const number = integerOf(part);
      const span = number === undefined ? pairOf(part) : ([number, number] as const);
      if (!span) omit(`${excerpt(printDatum(part))} among the ${mark} marks is not a number or a span`);
      return span ? [span] : [];
    }),
  );
}
