# Settings of this workspace. Every key is optional.

language: en                   # of reports and findings: en or es
units: si                      # shown in reports: si or us

# When `resguardo serve` evaluates every dam:
schedule:
  cron: "0 3 * * *"            # minute, hour, day, month, weekday: every day at 03:00
  timezone: UTC                # or Europe/Madrid, America/Mexico_City, ...

# Alerts (a changed verdict, a shrinking margin, refused input, a stale record) are posted to:
# webhook: https://example.org/hooks/dams
# email: {to: [ana@example.org], sender: dams@example.org, server: smtp.example.org, user: dams}
# heartbeat: {every: 24 h}     # a message that says that `resguardo serve` still works
margin_alert: 0.1              # m that a margin may shrink without an alert
