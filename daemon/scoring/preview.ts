import type { Parts } from "../parts.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import type { GroupRow } from "../store/groups.ts";
import { groupsToScore } from "../store/scores.ts";
import { nextPage, prepare, type Hearing } from "./cases.ts";
import type { Draft, Rescored } from "./terms.ts";

export interface Preview {
  /** How many articles would change. */
  total: number;
  /** The newest of them. */
  samples: { group: GroupRow; row: ArticleRow; after: Rescored }[];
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
  const groups = only ? [only] : groupsToScore(store).filter((group) => !group.virtual);
  const { plans } = await rules.score(
    "survey",
    edition,
    groups.map((group) => rules.scored(group)),
  );

  const preview: Preview = { total: 0, samples: [] };
  const newestFirst = (a: { row: ArticleRow }, b: { row: ArticleRow }): number =>
    b.row.dateKey - a.row.dateKey || b.row.id - a.row.id;
  for (const group of groups) {
    const plan = plans.get(group.id);
    if (!plan || plan.hash === group.rulesHash) continue;
    for await (const changed of changesIn({ sources: parts, rules, edition, group, plan })) {
      const found = changed.flatMap((after) => {
        const row = articleById(store, after.id);
        return row && isNoticeable(row, after) ? { group, row, after } : [];
      });
      preview.total += found.length;
      preview.samples = [...preview.samples, ...found].sort(newestFirst).slice(0, limit);
    }
  }
  return preview;
}

async function* changesIn(hearing: Hearing): AsyncGenerator<Rescored[]> {
  const { sources, rules, edition, group, plan } = hearing;
  for (let below: number | null = Number.MAX_SAFE_INTEGER; below !== null;) {
    const page = nextPage(sources.store, group, plan, below);
    yield (await rules.score("judge", edition, rules.scored(group), await prepare(hearing, page.ids), "rescore"))
      .changed;
    below = page.below;
  }
}

function isNoticeable(row: ArticleRow, after: Rescored): boolean {
  return row.score !== after.score || row.low !== after.low || row.hidden !== after.hidden || after.add.length > 0;
}
