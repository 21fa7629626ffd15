import type { RuleProblem } from "../../formats/score/rules.ts";
import type { Parts } from "../parts.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import type { GroupRow } from "../store/groups.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { groupsToScore } from "../store/scores.ts";
import type { Store } from "../store/store.ts";
import { nextPage, prepare, type Hearing } from "./cases.ts";
import type { Draft, Rescored, Traces } from "./terms.ts";

export interface Preview {
  /** How many articles would change. */
  total: number;
  /** The newest of them. */
  samples: { group: GroupRow; row: ArticleRow; after: Rescored }[];
  /** What went wrong as the draft's own files were applied. */
  problems: RuleProblem[];
}

/** What a draft would change among the stored articles of one group, or of all. Nothing is saved. */
export async function previewDraft(
  parts: Parts,
  draft: Draft,
  only: GroupRow | undefined,
  limit: number,
): Promise<Preview> {
  const { store, scoring } = parts;
  const { rules } = scoring;
  for (const { name, source } of draft.scripts)
    if (source !== null) await rules.edit("checkScript", rules.edition, name, source);
  await scoring.settled();
  const edition = { ...rules.edition, draft };
  // Most of a virtual group's scores come from its articles' own groups.
  const groups = groupsToScore(store).filter(
    ({ id, deleted }) => !deleted && (!only || only.virtual || id === only.id),
  );
  const drafted = new Set([...draft.edits.map(({ file }) => file), ...draft.scripts.map(({ name }) => name)]);
  const faults = new Map<string, RuleProblem>();
  const { plans } = await rules.score(
    "survey",
    edition,
    groups.map((group) => rules.scored(group)),
  );

  const preview: Omit<Preview, "problems"> = { total: 0, samples: [] };
  const newestFirst = (a: { row: ArticleRow }, b: { row: ArticleRow }): number =>
    b.row.dateKey - a.row.dateKey || b.row.id - a.row.id;
  for (const group of groups) {
    const plan = plans.get(group.id);
    if (!plan || plan.hash === group.rulesHash) continue;
    for await (const { changed, problems } of changesIn({ sources: parts, rules, edition, group, plan })) {
      for (const problem of problems)
        if (drafted.has(problem.file)) faults.set(`${problem.file} ${problem.line}`, problem);
      const found = changed.flatMap((after) => {
        const row = articleById(store, after.id);
        return row && isNoticeable(row, after) && (!only || showsIn(store, only, row)) ? { group, row, after } : [];
      });
      preview.total += found.length;
      preview.samples = [...preview.samples, ...found].sort(newestFirst).slice(0, limit);
    }
  }
  return { ...preview, problems: [...faults.values()] };
}

async function* changesIn(hearing: Hearing): AsyncGenerator<Traces & { changed: Rescored[] }> {
  const { sources, rules, edition, group, plan } = hearing;
  for (let below: number | null = Number.MAX_SAFE_INTEGER; below !== null;) {
    const page = nextPage(sources.store, group, plan, below);
    yield rules.score("judge", edition, rules.scored(group), await prepare(hearing, page.ids), "rescore");
    below = page.below;
  }
}

function showsIn(store: Store, group: GroupRow, row: ArticleRow): boolean {
  return (
    row.groupId === group.id || mirrorIdsOf(store, row.id).some((id) => articleById(store, id)?.groupId === group.id)
  );
}

function isNoticeable(row: ArticleRow, after: Rescored): boolean {
  return row.score !== after.score || row.low !== after.low || row.hidden !== after.hidden || after.add.length > 0;
}
