/** How deep each of a thread's articles stands among those given, which are in reading order. */
export function depthsOf(articles: readonly { number: number; parent: number | null }[]): number[] {
  const depths = new Map<number | null, number>();
  return articles.map(({ number, parent }, index) => {
    const depth = index === 0 ? 0 : (depths.get(parent) ?? 0) + 1;
    depths.set(number, depth);
    return depth;
  });
}
