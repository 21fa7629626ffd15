import { compileEmacsRegexp, type EmacsRegexp } from "../emacs-regexp/compile.ts";
import { messageOf } from "../errors.ts";

const AUTHORS = ["from", "sender", "resent-from"];
const READERS = ["to", "cc", "resent-to", "resent-cc"];

/** The names that Gnus has for sets of headers, and for the senders of bounces. */
export const ABBREVIATIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    from: AUTHORS,
    to: [...READERS, "apparently-to"],
    any: [...AUTHORS, ...READERS, "apparently-to"],
    nato: READERS,
    naany: [...AUTHORS, ...READERS],
    list: ["list-id", "list-post", "x-mailing-list", "x-beenthere", "x-loop"],
    mail: ["mailer-daemon", "postmaster", "uucp"],
  }).map(([name, choices]) => [name, choices.join("\\|")]),
);

/** The groups of a `fieldRegexp`. Those that the user wrote in the value come after them. */
export const Part = { beforeValue: 1, name: 2, value: 3 } as const;

/** A value matches whole words, except at an end that has `.*`. */
export function fieldRegexp(field: string, value: string, partial: boolean): string {
  const afterStar = value.replace(/^\.\*/, "");
  const core = afterStar.replace(/\.\*$/, "");
  const [front, rear] = [partial || afterStar !== value ? "" : "\\<", partial || core !== afterStar ? "" : "\\>"];
  return `^\\(\\(${field}\\):.*\\)${front}\\(${core}\\)${rear}`;
}

export function quoteRegexp(text: string): string {
  return text.replace(/[[*.\\?+^$]/g, "\\$&");
}

export type Dialect = "fancy" | "plain";

const MOST_KEPT = 5000;
const kept: Record<Dialect, Map<string, EmacsRegexp>> = { fancy: new Map(), plain: new Map() };

/** In a fancy split `%` ends a word, for addresses such as `ada%example.org@relay.example`. */
export function splitRegexp(source: string, dialect: Dialect): EmacsRegexp {
  const compiled = kept[dialect];
  let regexp = compiled.get(source);
  if (!regexp) {
    if (compiled.size >= MOST_KEPT) compiled.clear();
    regexp = compileEmacsRegexp(source, { foldCase: true, punctuation: dialect === "fancy" ? "%" : "" });
    compiled.set(source, regexp);
  }
  return regexp;
}

/** What is wrong with a regexp, if anything. */
export function faultOfRegexp(source: string): string | undefined {
  try {
    return void splitRegexp(source, "fancy");
  } catch (error) {
    return messageOf(error);
  }
}
