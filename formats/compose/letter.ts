import { excerpt, FormatError } from "../errors.ts";
import { limits, printBytes } from "../limits.ts";

// oxfmt-ignore
export const KINDS = ["new", "reply", "wide-reply", "followup", "forward", "resend", "retry", "cancel", "supersede"] as const;
export type Kind = (typeof KINDS)[number];

export const FORWARD_STYLES = ["inline", "attachment", "digest"] as const;
export type ForwardStyle = (typeof FORWARD_STYLES)[number];

/** By lower-case name. Each value is one line of plain text, not encoded. */
export type Headers = Record<string, string>;

/** What the user edits. */
export interface Letter {
  headers: Headers;
  body: string;
}

export interface Enclosure {
  filename: string;
  contentType: string;
  content: Uint8Array;
}

/** tidings writes these itself, or they act on other people's articles. */
const RESERVED =
  /^(content-(type|transfer-encoding|length)|resent-.*|cancel-(key|lock)|(also-)?control|supersedes|mime-version|message-id|date)$/;
const NAME = /^[a-z][a-z\d_.-]{0,75}$/;
const BREAK = /[^\P{Cc}\t]|[\u2028\u2029]/u;

/** Someone else's text, made fit for a header. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
}

export function valueOf(headers: Headers, name: string): string {
  return (Object.hasOwn(headers, name) && headers[name]) || "";
}

/** Why a user cannot give a header this value, if there is a reason. */
export function headerFault(name: string, value: string): string | undefined {
  if (!NAME.test(name)) return `${excerpt(name)} is not the name of a header`;
  if (RESERVED.test(name)) return `the header "${name}" is written by tidings, and cannot be set`;
  if (BREAK.test(value)) return `the header "${name}" holds a line break or another control character`;
  if (value.length > limits.draftHeaderChars)
    return `the header "${name}" is over the limit of ${printBytes(limits.draftHeaderChars)}`;
  return undefined;
}

export function withoutEmpty(headers: Headers): Headers {
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== ""));
}

/** Sets headers. Null or the empty text removes one. */
export function patchHeaders(headers: Headers, patch: Record<string, string | null>): Headers {
  const patched = { ...headers };
  for (const [given, text] of Object.entries(patch)) {
    const [name, value] = [given.toLowerCase(), text ?? ""];
    if (value === valueOf(headers, name)) continue;
    const fault = headerFault(name, value);
    if (fault) throw new FormatError(`The draft was not changed: ${fault}.`);
    patched[name] = value.trim();
  }
  return withoutEmpty(patched);
}
