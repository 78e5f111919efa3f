/** Calls that come while `work` runs are answered by one more run after it, so answers never arrive out of order. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let running = false;
  let again = false;
  function run(): void {
    again = running;
    if (running) return;
    running = true;
    void work().finally(() => {
      running = false;
      if (again) run();
    });
  }
  return run;
}
