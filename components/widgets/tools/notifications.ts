/** Browsers have notifications only on HTTPS and localhost. */
export const notifyPermission = (): NotificationPermission | "missing" =>
  typeof Notification === "undefined" || !isSecureContext ? "missing" : Notification.permission;

/** Call this from a click, as browsers require. */
export async function askToNotify(): Promise<void> {
  if (notifyPermission() === "default") await Notification.requestPermission();
}

/** Notifications with the same `tag` replace each other, so several open tabs produce only one. */
export function notify(title: string, body: string, tag: string): void {
  if (notifyPermission() !== "granted") return;
  try {
    new Notification(title, { body, tag, requireInteraction: true }).onclick = () => focus();
  } catch {
    // Chrome on Android allows notifications only from a service worker. The page still shows the reminder.
  }
}
