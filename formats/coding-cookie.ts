import { iconv } from "./on-demand.ts";

/** Emacs takes a file's encoding from a comment at its top, or from the local variables at its end. */
const COOKIES = [
  /^((?:.*\n)?[ \t]*(?:[;#]|\/\/).{0,200}?-\*-(?:.{0,200}?[; \t])?coding:[ \t]*)(\w+(?:-\w+)*)/,
  /(^[;#]+ *Local Variables:\n(?:[;#].*\n){0,50}?[;#]+ *coding:[ \t]*)(\w+(?:-\w+)*)/m,
];
const LINE_END = /-(unix|dos|mac)$/;
const EMACS_NAMES = new Map([
  ["chinese-iso-8bit", "gbk"],
  ["cn-gb-2312", "gbk"],
  ["japanese-iso-8bit", "euc-jp"],
  ["euc-japan", "euc-jp"],
  ["korean-iso-8bit", "euc-kr"],
  ["cyrillic-koi8", "koi8-r"],
  ["cyrillic-iso-8bit", "iso-8859-5"],
  ["greek-iso-8bit", "iso-8859-7"],
  ["utf-8-emacs", "utf-8"],
]);

/** The charset that a text's cookie names, if it is a known one that leaves ASCII as it is. */
export function declaredCharset(text: string): string | undefined {
  const lines = text.replace(/\r\n?/g, "\n");
  const written = COOKIES.map((cookie) => cookie.exec(lines)?.[2]).find(Boolean);
  if (written === undefined) return undefined;
  const coding = written.toLowerCase().replace(LINE_END, "");
  const name = EMACS_NAMES.get(coding) ?? coding.replace(/^(chinese-|japanese-|iso-(?=latin))/, "");
  return iconv().encodingExists(name) && iconv().decode(Buffer.from("a+b;"), name) === "a+b;" ? name : undefined;
}

export function declareUtf8(text: string): string {
  const correct = (whole: string, before: string, coding: string): string =>
    /utf-8/i.test(coding) ? whole : `${before}utf-8${LINE_END.exec(coding)?.[0] ?? ""}`;
  return COOKIES.reduce((result, cookie) => result.replace(cookie, correct), text);
}
