// Lowers subjects that are written in capitals, or that pile up exclamation marks.
import type { Article, Result } from "tidings/script";

export default function ({ subject }: Article): Result {
  const words = subject.replace(/^(re|fwd?): */i, "");
  const inCapitals = words.length >= 15 && words === words.toUpperCase() && words !== words.toLowerCase();
  return (inCapitals ? -30 : 0) + (words.includes("!!!") ? -20 : 0) || undefined;
}
