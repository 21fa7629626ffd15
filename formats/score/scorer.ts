import { createHash } from "node:crypto";
import { excerpt } from "../errors.ts";
import { conditionSolver, looksAtAncestors } from "./advanced.ts";
import { inheritHits, isHandedOn } from "./inherit.ts";
import { lineageOf, type Lineage } from "./lineage.ts";
import { compileMessageMatcher, needsMessage } from "./match-message.ts";
import { compileOverviewMatcher, USUAL_EXTRAS } from "./match-overview.ts";
import type { Complain } from "./match-regexp.ts";
import { probesOf, type Probe } from "./probes.ts";
import type { Condition, Rule, RuleProblem, ScoreFile } from "./rules.ts";
import type { Candidate, Scorer, Verdict } from "./scorer-types.ts";
import { thresholdsOf, type Thresholds } from "./thresholds.ts";

export interface ScorerOptions {
  /** False where To, Cc, Newsgroups and Keywords may be missing from an overview though the message has them. */
  overviewHasExtras: boolean;
  /** The time from which the age of an article is counted. */
  now: number;
  /**
   * What `extra` entries may look at besides To, Cc and Newsgroups, like Gnus's `nnmail-extra-headers`.
   * Unless `overviewHasExtras`, they may look at any header.
   */
  extraHeaders?: readonly string[];
}

/** Compiles a group's files, given in the order of `selectScoreFiles`. */
export function compileScorer(files: readonly ScoreFile[], options: ScorerOptions): Scorer {
  const { overviewHasExtras, now } = options;
  const rules = files.flatMap((file) => file.rules);
  const advanced = rules.filter((rule) => rule.advanced);
  const thresholds = thresholdsOf(files);
  const probeOfTest = probesOf(rules);

  const problems = new Map<Rule, RuleProblem>();
  const complain = (probe: Probe, message: string): void => {
    for (const rule of probe.rules) problems.set(rule, { file: rule.file, line: rule.line, message });
  };
  const probes = usable([...new Set(probeOfTest.values())], options, complain);
  const slow = new Map(probes.filter((one) => needsMessage(one, overviewHasExtras)).map((one) => [one.id, one]));
  const inherits = probes.some(isHandedOn);
  const matchOverview = compileOverviewMatcher(probes, now, complain);
  const matchMessage = compileMessageMatcher([...slow.values()], complain);

  function hitsOf({ overview, evidence }: Candidate): Probe[] {
    const hits: Probe[] = [];
    matchOverview(overview, hits);
    for (const id of evidence ?? []) {
      const probe = slow.get(id);
      if (probe && !(probe.key === "extra" && hits.includes(probe))) hits.push(probe);
    }
    return hits;
  }

  function judge(candidates: readonly Candidate[]): Verdict[] {
    let known: Lineage | undefined;
    const lineage = (): Lineage => (known ??= lineageOf(candidates));
    const hits = candidates.map(hitsOf);
    if (inherits) inheritHits(candidates, lineage(), hits);
    const verdicts = hits.map(plainVerdict);
    if (thresholds.orphan) scoreOrphans(verdicts, candidates, lineage(), thresholds.orphan);
    if (advanced.length > 0) {
      const solve = conditionSolver(probeOfTest, hits, lineage);
      for (const rule of advanced) addWhere(verdicts, solve(rule.condition), rule);
    }
    applyThresholds(verdicts, candidates, thresholds);
    if (thresholds.hideThreadBelow > -Infinity) hideThreads(verdicts, lineage(), thresholds.hideThreadBelow);
    return verdicts;
  }

  return {
    needsMessage: slow.size > 0,
    needsThread:
      inherits ||
      thresholds.orphan !== null ||
      thresholds.hideThreadBelow > -Infinity ||
      advanced.some((rule) => looksAtAncestors(rule.condition)),
    needsDay: probes.some((probe) => probe.key === "date" && typeof probe.match === "number"),
    examine: (message) => matchMessage(message).map((probe) => probe.id),
    judge,
    problems: () => [...problems.values()],
  };
}

function usable(probes: Probe[], { overviewHasExtras, extraHeaders = [] }: ScorerOptions, complain: Complain): Probe[] {
  const known = [...USUAL_EXTRAS, ...extraHeaders.map((name) => name.toLowerCase())];
  return probes.filter((probe) => {
    if (!overviewHasExtras || probe.header === undefined || known.includes(probe.header)) return true;
    const cause = `outside news groups, extra sees only ${known.join(", ")}`;
    complain(probe, `${cause} (match ${excerpt(probe.header)} with a head entry). The other rules still apply.`);
    return false;
  });
}

function plainVerdict(hits: Probe[]): Verdict {
  const verdict: Verdict = { score: 0, low: false, hidden: false, rules: [], orphan: null };
  let words: Map<Probe, number> | undefined;
  for (const probe of hits) {
    if (probe.advanced) continue;
    if (probe.type === "w" || probe.type === "W") (words ??= new Map()).set(probe, (words.get(probe) ?? 0) + 1);
    else for (const rule of probe.rules) add(verdict, rule);
  }
  for (const [probe, times] of words ?? []) {
    for (const rule of probe.rules) add(verdict, times === 1 ? rule : { ...rule, score: rule.score * times });
  }
  return verdict;
}

function add(verdict: Verdict, rule: Rule): void {
  verdict.score += rule.score;
  verdict.rules.push(rule);
}

function addWhere(verdicts: Verdict[], met: Uint8Array, rule: Rule): void {
  for (let index = met.indexOf(1); index >= 0; index = met.indexOf(1, index + 1)) {
    const verdict = verdicts[index];
    if (verdict) add(verdict, rule);
  }
}

/** In Gnus, a score from plain entries replaces the orphan score, unless it is 0. */
function scoreOrphans(
  verdicts: Verdict[],
  candidates: readonly Candidate[],
  { root }: Lineage,
  orphan: NonNullable<Verdict["orphan"]>,
): void {
  for (const [index, verdict] of verdicts.entries()) {
    if (verdict.score !== 0 || !candidates[root[index] ?? index]?.overview.references.length) continue;
    verdict.score = orphan.score;
    verdict.orphan = orphan;
  }
}

function applyThresholds(verdicts: Verdict[], candidates: readonly Candidate[], thresholds: Thresholds): void {
  for (const [index, verdict] of verdicts.entries()) {
    const candidate = candidates[index];
    verdict.score = candidate?.fixed ?? verdict.score + (candidate?.bonus ?? 0);
    verdict.low = verdict.score < thresholds.markBelow;
    verdict.hidden = verdict.score < thresholds.hideBelow;
  }
}

function hideThreads(verdicts: Verdict[], { root }: Lineage, below: number): void {
  const totals = new Float64Array(verdicts.length);
  for (const [index, top] of root.entries()) totals[top] = (totals[top] ?? 0) + (verdicts[index]?.score ?? 0);
  for (const [index, verdict] of verdicts.entries()) {
    if ((totals[root[index] ?? index] ?? 0) < below) verdict.low = verdict.hidden = true;
  }
}

/** A hash of all that decides verdicts. Comments, layout, order, file names and the days of entries are not in it. */
export function meaningOf(files: readonly ScoreFile[]): string {
  const { orphan, ...bounds } = thresholdsOf(files);
  const rules = files.flatMap((file) =>
    file.rules.map((rule) => JSON.stringify([rule.advanced, rule.score, outline(rule.condition)])),
  );
  return createHash("sha256")
    .update(JSON.stringify([bounds, orphan?.score ?? 0]))
    .update(rules.sort().join("\n"))
    .digest("hex");
}

function outline(condition: Condition): unknown[] {
  if (condition.kind === "test")
    return [condition.key, condition.type, condition.match, condition.header?.toLowerCase()];
  return [condition.kind === "ancestor" ? condition.steps : condition.kind, [condition.of].flat().map(outline)];
}
