import { z } from "zod";
import type { Mailbox } from "../formats/address.ts";
import { compileEmacsRegexp, RegexpTooSlow, type EmacsRegexp } from "../formats/emacs-regexp/compile.ts";
import { compileFormat, type SummaryStyle } from "../formats/summary/format.ts";
import type { Identity } from "./identities.ts";
import { compiling } from "./personalities.ts";

const senders = compiling((source) => source === "" || compileEmacsRegexp(source, { foldCase: true }));

export const summarySetting = z
  .strictObject({
    uninterestingSenders: senders.optional(),
    arrow: z.string().max(100).optional(),
    userSpecifiers: z
      .record(z.string().regex(/^[A-Za-z]$/, "expected one letter"), compiling(compileFormat))
      .optional(),
  })
  .nullish();

/** Unless the setting says otherwise, the senders that are of no interest are the user's own addresses. */
export function summaryStyle(
  setting: z.infer<typeof summarySetting>,
  identities: Record<string, Identity>,
): SummaryStyle {
  const { uninterestingSenders: source, ...style } = setting ?? {};
  const regexp = source ? compileEmacsRegexp(source, { foldCase: true }) : null;
  const own = new Set(Object.values(identities).map(({ address }) => address.toLowerCase()));
  const isUninteresting = ({ name, address }: Mailbox): boolean =>
    source === undefined ? own.has(address.toLowerCase()) : [address, name].some((text) => matches(regexp, text));
  return { ...style, isUninteresting };
}

/** One odd sender must not fail a whole list. */
function matches(regexp: EmacsRegexp | null, text: string): boolean {
  try {
    return text !== "" && regexp !== null && regexp.test(text);
  } catch (error) {
    if (error instanceof RegexpTooSlow) return false;
    throw error;
  }
}
