import { MonroError } from "@monro/simulation";

const LONGEST_QUOTE = 160;
const LONGEST_LIST = 12;

/** Ends the reading because of the user's file or options. */
export function refuse(message: string): never {
  throw new MonroError("input", message);
}

/** A user's text as it may stand in a message: quoted, short, and with its control characters spelled out. */
export function quote(text: string): string {
  const short =
    text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE / 2)}…${text.slice(-LONGEST_QUOTE / 2)}` : text;
  return JSON.stringify(short).replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Several of a user's texts, for a message. */
export function quoteAll(texts: readonly string[]): string {
  const shown = texts.slice(0, LONGEST_LIST).map(quote).join(", ");
  return texts.length > LONGEST_LIST ? `${shown} and ${texts.length - LONGEST_LIST} more` : shown;
}

/** What an option's word stands for, whatever its letter case. */
export function choose<Meaning>(flag: string, given: unknown, meanings: Readonly<Record<string, Meaning>>): Meaning {
  const word = String(given).toLowerCase();
  if (Object.hasOwn(meanings, word)) return meanings[word]!;
  return refuse(`${flag} is ${quote(String(given))}. It must be one of ${quoteAll(Object.keys(meanings))}.`);
}
