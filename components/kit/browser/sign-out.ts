import { forgetStored } from "./stored";

const CHANNEL = "parlor:signed-out";

function leave(): void {
  forgetStored();
  location.replace("/sign-in");
}

/** After signing out: every tab drops its drafts and leaves, because somebody else may use this browser next. */
export function leaveEverywhere(): void {
  new BroadcastChannel(CHANNEL).postMessage(null);
  leave();
}

/** Leaves when another tab signs out. Returns a function that stops listening. */
export function followSignOut(): () => void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = leave;
  return () => channel.close();
}
