// Lowers replies that quote a great deal and add next to nothing.
import type { Article, Result } from "tidings/script";

export const needs = ["text"];

export default function (article: Article): Result {
  if (article.references.length === 0) return undefined;
  const [unsigned = ""] = article.text.split("\n-- \n", 1);
  const lines = unsigned.split("\n").filter((line) => line.trim() !== "");
  const quoted = lines.filter((line) => line.startsWith(">")).length;
  return quoted >= 20 && lines.length - quoted <= 3 ? -50 : undefined;
}
