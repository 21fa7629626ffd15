/**
 * - `offline`: the source cannot be reached, or did not answer in time
 * - `auth`: it needs a login, or refuses ours
 * - `gone`: the article or group is not there any more
 * - `refused`: it answered, but with a refusal
 * - `broken`: what it holds or sent cannot be read
 */
export type SourceFault = "offline" | "auth" | "gone" | "refused" | "broken";

export interface SourceErrorOptions {
  /** The fault holds for every group of the server, so the others need not be tried now. */
  wholeServer?: boolean;
  /** The time before which the source does not want to be asked again, in milliseconds since 1970. */
  retryAt?: number;
  /** Asking again cannot help: only the user's request brings another try. */
  permanent?: boolean;
  cause?: unknown;
}

/** A failure of a source. The message says what failed, where, and what to do, and holds no secret. */
export class SourceError extends Error {
  override readonly name = "SourceError";
  readonly fault: SourceFault;
  readonly wholeServer: boolean;
  readonly retryAt: number | undefined;
  readonly permanent: boolean;

  constructor(fault: SourceFault, message: string, options: SourceErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.fault = fault;
    this.wholeServer = options.wholeServer ?? false;
    this.retryAt = options.retryAt;
    this.permanent = options.permanent ?? false;
  }
}
