"""Linear restrictions on α and β: from text to the restricted maximum of the likelihood."""
