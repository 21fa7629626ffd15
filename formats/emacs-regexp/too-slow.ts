/** A regexp used up its budget on one text, so whether it matches is unknown. It can still be used on other texts. */
export class RegexpTooSlow extends Error {
  override readonly name = "RegexpTooSlow";

  constructor() {
    super("the regexp takes too long to match; simplify its repetitions or back-references");
  }
}
