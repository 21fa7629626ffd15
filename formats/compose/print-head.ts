import { mimeFunctions } from "../on-demand.ts";
import type { Mailbox } from "../address.ts";
import { excerpt, FormatError } from "../errors.ts";
import { checkedMailboxes, newsgroupsIn, printMailbox } from "./mailboxes.ts";
import { oneLine } from "./letter.ts";

const ADDRESS_HEADER =
  /^(resent-)?(from|sender|to|cc|bcc|(mail-)?reply-to|mail-followup-to|disposition-notification-to)$/;
const NEWSGROUP = /^[\p{L}\p{N}+_-]+(\.[\p{L}\p{N}+_-]+)*$/u;
/** RFC 5322, section 2.1.1. */
export const LONGEST_LINE = 998;
const WORD_CHARS = 52;
const CAPITALS: Record<string, string> = { id: "ID", mime: "MIME" };

export function isAddressHeader(name: string): boolean {
  return ADDRESS_HEADER.test(name);
}

/** A header as it is sent: checked, encoded (RFC 2047) and folded, with LF line ends. */
export function printHeader(name: string, value: string): string {
  const title = name.replace(/[^-]+/g, (word) => CAPITALS[word] ?? word.charAt(0).toUpperCase() + word.slice(1));
  const folded = fold(`${title}: ${encodeValue(name, oneLine(value))}`);
  if (folded.split("\n").some((line) => Buffer.byteLength(line) > LONGEST_LINE))
    throw new FormatError(`The header "${name}" is too long to be sent.`);
  return folded;
}

/** Never straight after the name, which news forbids (RFC 5536, section 2.2). */
export function fold(line: string): string {
  return `${mimeFunctions()
    .foldLines(line, 76)
    .replaceAll("\r\n", "\n")
    .replace(/^([^\s:]+:)\n/, "$1")}\n`;
}

function encodeValue(name: string, value: string): string {
  if (isAddressHeader(name))
    return checkedMailboxes(name, value).map(encodeMailbox).join(", ") || "undisclosed-recipients:;";
  if (name === "newsgroups" || name === "followup-to") return checkedNewsgroups(name, value).join(",");
  return isPlain(value) ? value : mimeFunctions().encodeWord(value, "Q", WORD_CHARS);
}

function isPlain(text: string): boolean {
  return !/[^ -~]|=\?.*\?=|\S{900}/.test(text);
}

function encodeMailbox(mailbox: Mailbox): string {
  const { name, address } = mailbox;
  return isPlain(name) ? printMailbox(mailbox) : `${mimeFunctions().encodeWord(name, "B", WORD_CHARS)} <${address}>`;
}

function checkedNewsgroups(header: string, list: string): string[] {
  const names = newsgroupsIn(list);
  const bad = names.length === 0 ? list : names.find((name) => !NEWSGROUP.test(name));
  if (bad !== undefined) throw new FormatError(`${excerpt(bad)} in "${header}" is not the name of a newsgroup.`);
  return names;
}
