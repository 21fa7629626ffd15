/** For a look at a file that, if it fails, is reported later, when the file is read. */
export function attempt<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}
