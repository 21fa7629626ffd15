// Scores the words of a subject by the "interests" parameter of the group or its topic,
// such as { "kiln": 50, "sponsored": -100 }.
import type { Article, Group, Result } from "tidings/script";

export default function (article: Article, group: Group): Result {
  const interests = group.parameters.interests as Record<string, number> | undefined;
  if (!interests) return undefined;
  const words = new Set(article.subject.toLowerCase().split(/[^\p{L}\p{N}]+/u));
  let score = 0;
  for (const [word, points] of Object.entries(interests)) if (words.has(word.toLowerCase())) score += points;
  return score || undefined;
}
