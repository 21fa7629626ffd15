import { printComplaint } from "../complaints.ts";
import { splitFromData } from "./from-data.ts";
import { splitFromLisp } from "./from-lisp.ts";
import { ABBREVIATIONS, faultOfRegexp, fieldRegexp, quoteRegexp, splitRegexp } from "./regexps.ts";
import { NOWHERE, rulesOf, type GroupRule, type ReadSplit, type Split } from "./split.ts";

export interface ListGroup {
  id: string;
  name: string;
  parameters: Record<string, unknown>;
}

const textsOf = (value: unknown): string[] =>
  [value].flat().filter((each): each is string => typeof each === "string" && each !== "");
const isCatchAll = ({ parameters }: ListGroup): boolean => parameters["split-spec"] === "catch-all";
const literally = (name: string): Split => ({ kind: "group", name: name.replaceAll("\\", "\\\\") });

/** The split that the parameters of these groups amount to. A group whose parameters are faulty gets no mail. */
export function splitByGroups({ among, crosspost, otherwise }: GroupRule, all: ListGroup[]): ReadSplit {
  const fault = typeof among === "string" ? faultOfRegexp(among) : undefined;
  if (fault) return { split: NOWHERE, problems: [fault] };
  const groups = all.filter(({ id }) =>
    typeof among === "string" ? splitRegexp(among, "plain").test(id) : (among?.includes(id) ?? true),
  );
  const read = groups.filter((group) => !isCatchAll(group)).map(splitOfGroup);
  const splits = read.filter(({ problems }) => problems.length === 0).map(({ split }) => split);
  const catchAll = groups.findLast(isCatchAll);
  const rest = catchAll ? literally(catchAll.name) : (otherwise ?? NOWHERE);
  return {
    split: { kind: "first", splits: [{ kind: crosspost ? "all" : "first", splits }, rest] },
    problems: read.flatMap(({ problems }) => problems),
  };
}

function splitOfGroup({ id, name, parameters }: ListGroup): ReadSplit {
  if ("split-spec" in parameters) return readSpec(parameters["split-spec"], `split-spec of ${id}`);
  const addresses = ["to-address", "to-list", "extra-aliases"].flatMap((key) => textsOf(parameters[key]));
  const patterns = textsOf(parameters["split-regexp"]);
  if (addresses.length + patterns.length === 0) return { split: NOWHERE, problems: [] };
  const [except, place] = [textsOf(parameters["split-exclude"]), `the parameters of ${id}`];
  const byList = [parameters["match-list"]].flat().some(Boolean);
  const choices = [...addresses.map(quoteRegexp), ...patterns].join("\\|");
  // A List-Id has a dot where the address has its @.
  const value = `\\(${byList ? choices.replaceAll("@", "[@.]") : choices}\\)`;
  const regexp = fieldRegexp(ABBREVIATIONS.get(byList ? "list" : "any") ?? "", value, false);
  const fault = [...patterns, ...except, regexp].map(faultOfRegexp).find(Boolean);
  return {
    split: { kind: "field", regexp, except, split: literally(name), place },
    problems: fault ? [`${place}: ${fault}`] : [],
  };
}

function readSpec(spec: unknown, place: string): ReadSplit {
  if ([spec || []].flat().length === 0) return { split: NOWHERE, problems: [] };
  // It could be Lisp that has lost the difference between symbols and strings.
  if (Array.isArray(spec)) return { split: NOWHERE, problems: [`${place}: give one rule, or the split as Lisp text`] };
  const read = typeof spec === "string" && spec.startsWith("(") ? splitFromLisp(spec, place) : fromData(spec, place);
  // Clients set parameters, and must not be able to name a file by them.
  if (rulesOf(read.split).some(({ kind }) => kind === "script" || kind === "groups"))
    read.problems.push(`${place}: it cannot use a script, or split by groups again`);
  return read;
}

function fromData(spec: unknown, place: string): ReadSplit {
  const { split, complaints } = splitFromData(spec, place);
  return { split, problems: complaints.map((each) => `${place}: ${printComplaint(each)}`) };
}
