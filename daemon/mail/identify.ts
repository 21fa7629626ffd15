import { parseOverview } from "../../formats/overview.ts";
import { lastingDigest } from "../../formats/same-message.ts";
import { overviewColumns } from "../store/article-row.ts";

/** How a message is known again in a store: the fingerprint finds it, and the digest makes sure. */
export function identify(raw: Uint8Array): { fingerprint: number; digest: string } {
  return { fingerprint: overviewColumns(parseOverview(raw)).fingerprint, digest: lastingDigest(raw) };
}
