# How `resguardo serve` runs this workspace. Every key is optional.

schedule:
  cron: "0 3 * * *"            # minute, hour, day, month, weekday: every day at 03:00
  timezone: UTC                # or Europe/Madrid, America/Mexico_City, ...

# Alerts (a changed verdict, a shrinking margin, refused input, a stale record) are posted to:
# webhook: https://example.org/hooks/dams
margin_alert: 0.1              # m that a margin may shrink without an alert
