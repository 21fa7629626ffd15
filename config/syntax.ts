import { isScalar, visit, type Document, type ErrorCode } from "yaml";

export interface SyntaxFault {
  offset: number | undefined;
  message: string;
}

const QUOTE = "a value that starts with a sign such as * ! | > or @ must be in quotes";

const PLAINER: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "a backslash must be doubled within double quotes; single quotes need no escapes",
  BAD_SCALAR_START: QUOTE,
  TAG_RESOLVE_FAILED: QUOTE,
  MULTIPLE_DOCS: '"---" starts a second document, and there can be only one',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value", with a plain space after the colon',
};

/** The first thing that is wrong with the YAML itself. It quotes nothing: a mistyped line could hold a password. */
export function syntaxFault(document: Document): SyntaxFault | undefined {
  const [error] = [...document.errors, ...document.warnings];
  if (error) return { offset: error.pos[0], message: PLAINER[error.code] ?? error.message.replace(/: .*/s, "") };

  const faults: SyntaxFault[] = [];
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) faults.push({ offset: alias.range?.[0], message: QUOTE });
    },
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((item) => item.key).filter((each) => isScalar(each))) {
        if (seen.has(key.value)) faults.push({ offset: key.range?.[0], message: "this key is given twice" });
        seen.add(key.value);
      }
    },
    // Within braces, "password:abc" and the end of "password: a,bc" are both read as keys.
    Pair(_, { key, value }) {
      const message = "a key has no value: put a space after each colon, and quotes around a value with a comma";
      if (value === null) faults.push({ offset: isScalar(key) ? key.range?.[0] : undefined, message });
    },
  });
  return faults[0];
}
