import fc from "fast-check";

// oxfmt-ignore
const PIECES = [
  " ", " ", " ", "(", ")", '"', "“", "”", "-", "*", " or ", " not ", " and ", "kiln", "é", "釉薬", "😀", "\ud800", "\0", "'", "\\",
  "NEAR", "^", "{body}", ":", "+", ",", ";--", "%", "[a-", "from:", "subject:", "id:", "group:", "mark:tick", "label:", "since:2024", "score:>1",
];

/** Text made of the query language's own signs, and of those that mean something to FTS5 or SQL. */
export const queryLike = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(""));
