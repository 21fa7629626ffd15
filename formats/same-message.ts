import { createHash } from "node:crypto";
import { asBuffer } from "./charset.ts";
import { findBody, header, parseHead } from "./head.ts";

const LASTING_HEADERS = ["message-id", "from", "to", "cc", "date", "subject"];

/** The same for a message before and after a store has filed it, which adds headers, quotes lines and mends line ends. */
export function lastingDigest(raw: Uint8Array): string {
  const head = parseHead(raw);
  const body = asBuffer(raw)
    .toString("latin1", findBody(raw).bodyStart)
    .replace(/[\r\0]|\x1f|\^_/g, "")
    .replace(/(?<=^|\n)>+(?=From )/g, "")
    .trimEnd();
  const headers = LASTING_HEADERS.map((name) => header(head, name)).join("\n");
  return createHash("sha256").update(headers).update(body, "latin1").digest("base64url");
}
