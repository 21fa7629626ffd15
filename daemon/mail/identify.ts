import { parseOverview } from "../../formats/overview.ts";
import { lastingDigest } from "../../formats/same-message.ts";
import { overviewColumns } from "../store/article-row.ts";

/** How a message is known again in a store: the fingerprint finds it, and the digest makes sure. */
export function identify(raw: Uint8Array, overview = parseOverview(raw)): { fingerprint: number; digest: string } {
  return { fingerprint: overviewColumns(overview).fingerprint, digest: lastingDigest(raw) };
}
