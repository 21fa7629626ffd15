import { compileEmacsRegexp } from "../emacs-regexp/compile.ts";
import { excerpt, messageOf } from "../errors.ts";
import { limits } from "../limits.ts";
import type { Probe } from "./probes.ts";

export type Complain = (probe: Probe, message: string) => void;

export interface RegexpProbe {
  required: string[] | null;
  test: (text: string) => boolean;
}

const MAY_MATCH_LINE_FEED = /\n|\[\^|\\[WsSC]|\[:(?:space|cntrl|ascii|unibyte):\]/;

/**
 * A regexp that never throws: when it fails on a text it does not match, and when it fails often it is given up.
 * `asLine` lets a match take in the line feed that follows a header in Gnus, so that `kiln[^s]` finds "Kiln".
 */
export function compileRegexpProbe(probe: Probe, asLine: boolean, complain: Complain): RegexpProbe {
  const source = String(probe.match);
  const options = { foldCase: probe.type === "r" };
  const regexp = compileEmacsRegexp(source, options);
  const throughLineFeed =
    asLine && MAY_MATCH_LINE_FEED.test(source) ? compileIfPossible(`\\(?:${source}\\)\0\\'`, options) : undefined;
  let failures = 0;
  const test = (text: string): boolean => {
    if (failures >= limits.regexpFailures) return false;
    try {
      return regexp.test(text) || (throughLineFeed?.test(`${text}\n\0`) ?? false);
    } catch (error) {
      const outcome = ++failures < limits.regexpFailures ? "did not count for some articles" : "is no longer tried";
      const cause = messageOf(error).replace(/\.$/, "");
      complain(probe, `the regexp ${excerpt(source)} ${outcome}: ${cause}. The other rules still apply.`);
      return false;
    }
  };
  return { required: regexp.required, test };
}

/** Wrapping a regexp can take it over a limit on size or depth. */
function compileIfPossible(source: string, options: { foldCase: boolean }): Pick<RegexpProbe, "test"> | undefined {
  try {
    return compileEmacsRegexp(source, options);
  } catch {
    return undefined;
  }
}
