import { parseOverview } from "../../formats/overview.ts";
import { lastingDigest } from "../../formats/same-message.ts";
import { fingerprintOf } from "../store/article-row.ts";

/** How a message is known again in a store: the fingerprint finds it, and the digest makes sure. */
export function identify(raw: Uint8Array, overview = parseOverview(raw)): { fingerprint: number; digest: string } {
  return { fingerprint: fingerprintOf(overview), digest: lastingDigest(raw) };
}
