"""What passes between schedulers and surgeons' offices: asks, reminders, requests, and their mail."""
