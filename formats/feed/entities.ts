import { decodeHTMLStrict } from "entities/decode";
import { limits } from "../limits.ts";
import { escapeMarkup } from "./markup.ts";

const DECLARATION = /<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')/g;
const NOT_XML = /<|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:([\w.-]{1,64});)?/g;

/**
 * Gives a function that turns a document's text into well-formed XML text. HTML's entities and those that the document
 * declares are filled in, and anything else stays as it was written. Declared entities are never expanded inside one
 * another, and external ones are never read.
 */
export function textRepairer(document: string): (text: string) => string {
  const declared = new Map<string, string>();
  for (const [, name = "", double, single = ""] of document.slice(0, 65_536).matchAll(DECLARATION)) {
    declared.set(name, decodeHTMLStrict(double ?? single));
  }
  let allowance: number = limits.feedEntityChars;
  return (text) =>
    text.replace(NOT_XML, (found, name = "") => {
      const value = declared.get(String(name));
      allowance -= value?.length ?? 0;
      return escapeMarkup(value !== undefined && allowance >= 0 ? value : decodeHTMLStrict(found));
    });
}
