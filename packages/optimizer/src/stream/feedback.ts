import { MonroError } from "@monro/simulation";
import { Observable, type OperatorFunction, type Subscriber } from "rxjs";
import { Pacer } from "./pacer.ts";

/** One subscription's side of a loop. */
export interface Loop<Question, Answer, Output> {
  /** What to ask now. */
  readonly question: Question;
  /** Takes the answer, and sets the next question. */
  advance(answer: Answer): Output;
}

/**
 * Feeds each answer of an operator back into it as the next question. A trampoline keeps the stack flat when the
 * operator answers at once, which a Subject that fed itself would not.
 */
export function feedback<Question, Answer, Output>(
  operator: OperatorFunction<Question, Answer>,
  open: () => Loop<Question, Answer, Output>,
): Observable<Output> {
  return new Observable<Output>((subscriber) => {
    const loop = open();
    const pacer = new Pacer();
    let listeners: Subscriber<Question>[] = [];
    let isWaiting = false;
    let isAsking = true;

    const ask = (): void => {
      isAsking = true;
      while (!(isWaiting || subscriber.closed)) {
        if (pacer.isDue()) {
          pacer.pause(ask);
          return;
        }
        isWaiting = true;
        const { question } = loop;
        for (const listener of listeners) listener.next(question);
      }
      isAsking = false;
    };

    const take = (answer: Answer): void => {
      let output: Output;
      try {
        if (!isWaiting) throw new MonroError("run", "The estimator gave more than one gradient for one theta.");
        output = loop.advance(answer);
      } catch (error) {
        subscriber.error(error);
        return;
      }
      isWaiting = false;
      subscriber.next(output);
      if (!isAsking) ask();
    };

    const questions = new Observable<Question>((listener) => {
      listeners = [...listeners, listener];
      // An operator that first opens a connection subscribes after the first question was put.
      if (isWaiting) listener.next(loop.question);
      return () => {
        listeners = listeners.filter((other) => other !== listener);
      };
    });

    subscriber.add(
      operator(questions).subscribe({
        next: take,
        error: (error) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
    ask();
  });
}
