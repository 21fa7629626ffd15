import { re2 } from "../on-demand.ts";

/** A regexp of the user's, whatever the case. RE2 takes linear time on any text. Throws for a bad one. */
export function compilePattern(source: string): (text: string) => boolean {
  const { RE2JS } = re2();
  const compiled = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE | RE2JS.MULTILINE);
  return (text) => compiled.matcher(text).find();
}

export function anyPattern(sources: string[]): (text: string) => boolean {
  const patterns = sources.map(compilePattern);
  return (text) => patterns.some((matches) => matches(text));
}
