import type { Form } from "../../../formats/lisp/datum.ts";
import type { RuleProblem, ScoreFile } from "../../../formats/score/rules.ts";
import type { Scorer } from "../../../formats/score/scorer-types.ts";
import { compileScorer, meaningOf } from "../../../formats/score/scorer.ts";
import { homeFileName, selectScoreFiles } from "../../../formats/score/select.ts";
import { dayNumber } from "../../../formats/score/upkeep.ts";
import { NO_RULES, type Plan, type ScoredGroup } from "../terms.ts";
import { digest, type Book, type LoadedScript } from "./book.ts";
import { isInside, isScoreFileName } from "./rule-files.ts";

const SCORERS_KEPT = 32;

export interface Adaptation {
  file: string;
  lines: boolean;
  words: boolean;
  rules: Form[] | null;
}

/** All that applies to one group. */
export interface RuleSet {
  book: Book;
  group: ScoredGroup;
  files: ScoreFile[];
  scorer: Scorer;
  scripts: LoadedScript[];
  plan: Plan;
}

/** Most groups share their files, and so a scorer. In order of last use. */
const compiled = new Map<string, { scorer: Scorer; meaning: string }>();

export function ruleSetOf(book: Book, group: ScoredGroup): RuleSet {
  const files = filesOf(book, group);
  const { scorer, meaning } = compile(book, files, group.remote);
  // The articles of a virtual group have been through the scripts in their own groups.
  const scripts = group.virtual ? [] : book.scripts;
  const seenByScripts = scripts.length > 0 && [
    scripts.map(({ name, version }) => [name, version]),
    group.topic,
    group.parameters,
  ];
  const needsMessage = scorer.needsMessage || scripts.some(({ script }) => script.needsMessage);
  const needsThread = scorer.needsThread || scripts.some(({ script }) => script.needsParent);
  const hash = digest(JSON.stringify([meaning, seenByScripts, scorer.needsDay && dayNumber(book.edition.now)]));
  const plan = {
    hash: files.length + scripts.length === 0 ? NO_RULES.hash : hash,
    needsMessage,
    needsThread,
    simple: !needsMessage && !needsThread && scripts.length === 0 && (!group.virtual || files.length === 0),
    adaptive: adaptationOf(book, group, files) !== undefined,
  };
  return { book, group, files, scorer, scripts, plan };
}

/** The files that a group's `score-file` parameter names. A client can set it, so they must be score files of ours. */
export function namedFiles(book: Book, group: ScoredGroup): string[] {
  return namesInParameter(book, group).filter(isOurs);
}

export function parameterProblems(book: Book, group: ScoredGroup): RuleProblem[] {
  const message = "is named by a score-file parameter, but is not a .SCORE or .ADAPT file in the score directory.";
  return namesInParameter(book, group).flatMap((file) => (isOurs(file) ? [] : { file, line: null, message }));
}

const isOurs = (name: string): boolean => isInside(name) && isScoreFileName(name) && !name.includes("\0");

function namesInParameter(book: Book, { parameters }: ScoredGroup): string[] {
  return [parameters["score-file"]]
    .flat()
    .flatMap((name) => (typeof name === "string" && name !== "" ? book.resolve(name) : []));
}

function filesOf(book: Book, group: ScoredGroup): ScoreFile[] {
  // A virtual group starts from the scores of its parts, which have had the files with wildcards.
  const names = group.virtual ? book.names.filter((name) => name === homeFileName(group.id, "SCORE")) : book.names;
  return selectScoreFiles(
    { id: group.id, name: group.name, named: namedFiles(book, group) },
    { names, resolve: (written) => book.resolve(written), load: (name) => book.load(name)?.file },
  );
}

function compile(book: Book, files: ScoreFile[], remote: boolean): { scorer: Scorer; meaning: string } {
  const { now } = book.edition;
  const key = JSON.stringify([remote, dayNumber(now), files.map(({ name }) => [name, book.load(name)?.version])]);
  const found = compiled.get(key) ?? {
    scorer: compileScorer(files, { overviewHasExtras: !remote, now }),
    meaning: meaningOf(files),
  };
  compiled.delete(key);
  compiled.set(key, found);
  for (const old of [...compiled.keys()].slice(0, -SCORERS_KEPT)) compiled.delete(old);
  return found;
}

/** How a group learns, if it does: its `adaptive` parameter decides, and else the most specific `adapt` atom. */
export function adaptationOf(book: Book, group: ScoredGroup, files: ScoreFile[]): Adaptation | undefined {
  const rules = files.findLast(({ adapt }) => adapt !== null)?.adapt ?? null;
  const [first] = rules ?? [];
  const byFile =
    first !== undefined &&
    (first.type === "symbol" ? first.name === "t" : first.type === "list" && first.items.length > 0);
  const ways: unknown[] = [group.parameters.adaptive ?? byFile].flat();
  const [lines, words] = [ways.includes(true) || ways.includes("line"), ways.includes("word")];
  const written = files.findLast(({ adaptFile }) => adaptFile !== null)?.adaptFile;
  const file = written ? book.resolve(written) : homeFileName(group.id, "ADAPT");
  return (lines || words) && !group.virtual ? { file, lines, words, rules } : undefined;
}
