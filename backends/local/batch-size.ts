/** The most that one call to a worker takes on, so that other work gets its turn. */
export const BATCH = { articles: 1000, bytes: 32 * 1024 * 1024 } as const;
