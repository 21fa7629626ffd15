import type { Message } from "../client/client.ts";
import { counted } from "./output.ts";

export const USUAL_HEADERS = ["From", "To", "Cc", "Newsgroups", "Date", "Subject"];

/** A message for the terminal. Sections of the `hidden` kinds give way to a note. */
export function articleLines(place: string, message: Message, hidden: string[]): string[] {
  const { headers, link, text, sections, attachments } = message;
  const body = sections?.map(({ kind, text }) =>
    hidden.includes(kind) ? `[${kind}, ${counted(text.trimEnd().split("\n").length, "line")}]\n` : text,
  );
  return [
    `Article: ${place}`,
    ...headers.map(({ name, value }) => `${name}: ${value.replace(/\s+/g, " ").replace(/^"(.*)" <>$/, "$1")}`),
    ...(link ? [`Link: ${link}`] : []),
    ...attachments.map(
      ({ filename, contentType, bytes, remote, url }, index) =>
        `Attachment ${index + 1}: ${filename} (${contentType}, ${remote ? url : `${bytes} bytes`})`,
    ),
    "",
    (body?.join("") ?? text).trimEnd(),
  ];
}
