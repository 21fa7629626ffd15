import type { ArticleRef, Fetched } from "./backend.ts";
import { SourceError } from "./source-error.ts";

/** Turns the failure of one article into a result. A fault of the whole server is still thrown. */
export async function fetchedOrFailed({ key }: ArticleRef, fetch: () => Promise<Uint8Array>): Promise<Fetched> {
  try {
    return { key, raw: await fetch() };
  } catch (error) {
    if (error instanceof SourceError && !error.wholeServer) return { key, error };
    throw error;
  }
}
