import type { ArticleRef, Fetched, ReadMessage } from "../../backend.ts";
import { SourceError } from "../../source-error.ts";
import { BATCH } from "../batch-size.ts";
import { reasonOf } from "../file-error.ts";

/** What came of reading one message in a worker. With neither `raw` nor `problem`, it is gone. */
export interface Attempt {
  key: string;
  raw?: Uint8Array;
  problem?: string;
}

/** In a worker: reads as many of the messages as make a batch, and at least one. */
export function readSome(articles: readonly ArticleRef[], read: ReadMessage): Attempt[] {
  const attempts: Attempt[] = [];
  let bytes = 0;
  for (const article of articles) {
    if (bytes > BATCH.bytes / 4) break;
    try {
      const raw = read(article);
      // A small Buffer is a view of a shared pool, all of which would be sent with it.
      attempts.push(raw ? { key: article.key, raw: new Uint8Array(raw) } : { key: article.key });
      bytes += raw?.length ?? 0;
    } catch (error) {
      attempts.push({ key: article.key, problem: reasonOf(error) });
    }
  }
  return attempts;
}

/** Calls `read`, which runs `readSome` in a worker, until every article is dealt with. */
export async function* fetchMany(
  articles: readonly ArticleRef[],
  read: (articles: ArticleRef[]) => Promise<Attempt[]>,
  describe: (key: string) => string,
  signal: AbortSignal,
): AsyncGenerator<Fetched> {
  for (let done = 0; done < articles.length;) {
    signal.throwIfAborted();
    const attempts = await read(articles.slice(done, done + BATCH.articles));
    done += attempts.length;
    for (const { key, raw, problem } of attempts) {
      yield raw ? { key, raw } : { key, error: failureOf(describe(key), problem) };
    }
  }
}

function failureOf(article: string, problem: string | undefined): SourceError {
  return problem === undefined
    ? goneError(article)
    : new SourceError("broken", `Cannot read the article ${article}: ${problem}`);
}

export function goneError(article: string): SourceError {
  return new SourceError("gone", `The article ${article} has been removed or renumbered: sync its group and try again`);
}

/** The one message that a `fetchMany` was asked for. */
export async function onlyMessage(fetched: AsyncIterable<Fetched>): Promise<Uint8Array> {
  for await (const result of fetched) {
    if ("error" in result) throw result.error;
    return result.raw;
  }
  throw new Error("No article was asked for");
}
