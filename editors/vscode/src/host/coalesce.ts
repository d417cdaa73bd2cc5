/**
 * Makes a trigger that runs `job` one at a time. All triggers during a run make one more run, so
 * slow answers never pile up, and the last run sees the latest state.
 */
export function coalesce(
  job: () => Promise<void>,
  onError: (error: unknown) => void = console.error,
): () => void {
  let isRunning = false;
  let isDue = false;
  const drain = async () => {
    isRunning = true;
    while (isDue) {
      isDue = false;
      await job().catch(onError);
    }
    isRunning = false;
  };
  return () => {
    isDue = true;
    if (!isRunning) {
      void drain();
    }
  };
}
