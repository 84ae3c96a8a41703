"""What passes between schedulers and surgeons' offices."""
