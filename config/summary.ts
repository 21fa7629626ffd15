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

/** Tells the senders that are of no interest. */
export interface SenderTest {
  passes: (author: Mailbox) => boolean;
  /** The same for tests that are. */
  meaning: string;
}

type Setting = z.infer<typeof summarySetting>;

/** Unless the setting says otherwise, they are the user's own addresses. */
export function senderTest(setting: Setting, identities: Record<string, Identity>): SenderTest {
  const source = setting?.uninterestingSenders;
  const regexp = source ? compileEmacsRegexp(source, { foldCase: true }) : null;
  const own = new Set(Object.values(identities).map(({ address }) => address.toLowerCase()));
  return {
    passes: ({ name, address }) =>
      source === undefined ? own.has(address.toLowerCase()) : [address, name].some((text) => matches(regexp, text)),
    meaning: JSON.stringify(source ?? [...own].sort()),
  };
}

export function summaryStyle(setting: Setting, { passes }: SenderTest): SummaryStyle {
  const { uninterestingSenders: _, ...style } = setting ?? {};
  return { ...style, isUninteresting: passes };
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
