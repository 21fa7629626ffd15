export type RefusalReason = "invalid" | "unknown" | "conflict" | "gone" | "too large";

/** A request that cannot be met. The message names the cause and is fit to show to the user. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly reason: RefusalReason;

  constructor(reason: RefusalReason, message: string) {
    super(message);
    this.reason = reason;
  }
}
