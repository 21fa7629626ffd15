import type { Parts } from "../parts.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { prepare, withRelatives } from "./cases.ts";
import type { Explanation } from "./terms.ts";

/** Every rule that touches an article. In a virtual group, those of its own group come first. */
export async function explainScore(parts: Parts, group: GroupRow, row: ArticleRow): Promise<Explanation> {
  const { store } = parts;
  const { rules } = parts.scoring;
  const { edition } = rules;
  const plan = await rules.planOf(group, edition);
  const cases = await prepare({ sources: parts, rules, edition, group, plan }, withRelatives(store, plan, [row.id]));
  const { origin: originId, ...own } = await rules.score("explain", edition, rules.scored(group), cases, row.id);

  const origin = articleById(store, originId ?? 0);
  const home = origin && groupById(store, origin.groupId);
  if (!home) return own;
  const inherited = await explainScore(parts, home, origin);
  return { ...own, score: own.score - origin.score + inherited.score, rules: [...inherited.rules, ...own.rules] };
}
