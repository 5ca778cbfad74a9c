"""What ``dialaride/2`` adds: times, parties and buses, and the checker's scheduling."""
