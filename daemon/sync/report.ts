export interface Trouble {
  server: string;
  /** Null when it is the whole server's. */
  group: string | null;
  message: string;
}

/** How a sync went. */
export interface Report {
  errors: Trouble[];
  /** Items that could not be read, in groups that were otherwise synced. */
  warnings: Trouble[];
}

export const ALL_WELL: Report = { errors: [], warnings: [] };

/** One report of many. A server's fault is named once, however many of its groups met it. */
export function combine(reports: Report[]): Report {
  const distinct = (troubles: Trouble[]): Trouble[] => [
    ...new Map(troubles.map((trouble) => [trouble.group ?? trouble.server, trouble])).values(),
  ];
  return {
    errors: distinct(reports.flatMap((report) => report.errors)),
    warnings: distinct(reports.flatMap((report) => report.warnings)),
  };
}
