import type { Overview } from "../../../formats/overview.ts";
import type { Candidate, Verdict } from "../../../formats/score/scorer-types.ts";
import { dayNumber } from "../../../formats/score/upkeep.ts";
import { handScoreOf } from "../../marks/names.ts";
import { marksOf, overviewOfRow, type ArticleRow, type Standing } from "../../store/article-row.ts";
import { bestOrigin } from "../../store/links.ts";
import type { Store } from "../../store/store.ts";
import type { ScriptInput, ScriptResult } from "../scripts/script-types.ts";
import type { Finding, Traces } from "../terms.ts";
import type { LoadedScript } from "./book.ts";
import type { RuleSet } from "./rule-set.ts";

export interface Judged {
  row: ArticleRow;
  verdict: Verdict;
  standing: Standing;
  /** What each script said. */
  results: Record<string, ScriptResult | null>;
  /** In a virtual group, the article whose score this one starts from. */
  origin: ArticleRow | undefined;
}

/** Each script's results, for each input. */
export async function runScripts(
  set: RuleSet,
  scripts: LoadedScript[],
  inputs: ScriptInput[],
): Promise<Judged["results"][]> {
  const results = inputs.map((): Judged["results"] => ({}));
  const { id, server, name, topic, parameters } = set.group;
  for (const { name: file, script } of scripts) {
    for (const [index, result] of (await script.run({ id, server, name, topic, parameters }, inputs)).entries()) {
      const own = results[index];
      if (own && result) own[file] = result;
    }
  }
  return results;
}

/** Scores stored articles, which are whole threads if the rules need those. */
export async function judgeRows(
  store: Store,
  set: RuleSet,
  rows: ArticleRow[],
  findings: Finding[],
): Promise<Judged[]> {
  const found = new Map(findings.map((finding) => [finding.id, finding]));
  const known = new Map(rows.map((row) => [row.number, { number: row.number, overview: overviewOfRow(row) }]));
  const overviewOf = (row: ArticleRow): Overview => known.get(row.number)?.overview ?? overviewOfRow(row);
  const inputs = rows.map((row) => ({
    number: row.number,
    overview: overviewOf(row),
    parent: known.get(row.parent ?? 0) ?? null,
    message: null,
  }));
  const plain = await runScripts(
    set,
    set.scripts.filter(({ script }) => !script.needsMessage),
    inputs,
  );

  const cases = rows.map((row, index) => ({
    row,
    results: { ...plain[index], ...found.get(row.id)?.results },
    origin: set.group.virtual ? bestOrigin(store, row.id) : undefined,
  }));
  const verdicts = set.scorer.judge(
    cases.map(({ row, results, origin }): Candidate => ({
      number: row.number,
      parent: row.parent,
      thread: row.thread,
      overview: overviewOf(row),
      evidence: found.get(row.id)?.evidence ?? null,
      bonus: Object.values(results).reduce((sum, result) => sum + (result?.score ?? 0), origin?.score ?? 0),
      fixed: origin ? null : handScoreOf(marksOf(row)),
    })),
  );
  return cases.flatMap((each, index) => {
    const verdict = verdicts[index];
    const waits = set.plan.needsMessage && !found.has(each.row.id);
    return verdict ? { ...each, verdict, standing: standingOf(set, verdict, waits, each.origin) } : [];
  });
}

/** In a virtual group, the thresholds of an article's own group hold unless the virtual group's files have a say. */
export function standingOf({ files }: RuleSet, verdict: Verdict, waits: boolean, origin?: ArticleRow): Standing {
  const inherits =
    origin && verdict.score === origin.score && files.every((file) => Object.keys(file.thresholds).length === 0);
  return {
    score: Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Math.round(verdict.score), Number.MAX_SAFE_INTEGER)),
    low: inherits ? origin.low : Number(verdict.low),
    hidden: inherits ? origin.hidden : Number(verdict.hidden),
    provisional: Number(waits || origin?.provisional === 1),
  };
}

/**
 * A temporary entry is renewed by matching an article as it arrives. When stored ones are scored again, only an
 * overdue entry is: otherwise every edit would renew all entries for ever.
 */
export function tracesOf(
  { book, files, scorer, scripts }: RuleSet,
  unread: Verdict[],
  occasion: "arrival" | "rescore",
): Traces {
  const { now, scoreExpiryDays } = book.edition;
  const renewBefore = dayNumber(now) - (occasion === "arrival" ? 0 : (scoreExpiryDays ?? Infinity));
  const used = new Map(files.map(({ name }): [string, string[]] => [name, []]));
  for (const rule of new Set(unread.flatMap((verdict) => verdict.rules))) {
    if (rule.day !== null && rule.day < renewBefore) used.get(rule.file)?.push(book.idOf(rule));
  }
  return { used, problems: [...scorer.problems(), ...scripts.flatMap(({ script }) => script.problems())] };
}
