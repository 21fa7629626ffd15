import { decodeMessage } from "../../../formats/mime/decode.ts";

/** Each character of `text` is one byte, so that a test can hold any charset. */
export const bytes = (text) => Buffer.from(text, "latin1");
export const decode = (text, remoteImages = false) => decodeMessage(bytes(text), { remoteImages });

export const part = (type, body, ...headers) => `${[`Content-Type: ${type}`, ...headers].join("\n")}\n\n${body}`;

export function multipart(subtype, parts, boundary = subtype) {
  const body = parts.map((text) => `--${boundary}\n${text}\n`).join("");
  return part(`multipart/${subtype}; boundary="${boundary}"`, `${body}--${boundary}--\n`);
}
