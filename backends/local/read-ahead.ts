/** For work that runs while the daemon stores the batch before it. If nobody awaits it, its failure is ignored. */
export function readAhead<Result>(work: Promise<Result>): Promise<Result> {
  work.catch(() => {});
  return work;
}
