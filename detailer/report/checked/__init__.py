"""What a check of drawings tells: its numbered result, its page, and the notes of the marked copies."""
